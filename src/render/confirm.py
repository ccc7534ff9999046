

def on_solutions(expr: sp.Expr, solved: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    """Replace the leading derivatives, and their derivatives, until none is left."""

    def split(atom: sp.Expr) -> tuple[sp.Expr, dict[sp.Symbol, int]]:
        return (atom.expr, dict(atom.variable_count)) if atom.is_Derivative else (atom, {})

    def value(atom: sp.Expr) -> sp.Expr:
        function, counts = split(atom)
        for lead, right in solved.items():
            base, needed = split(lead)
            extra = [(axis, counts.get(axis, 0) - needed.get(axis, 0)) for axis in (x, y, z, t)]
            if base == function and all(count >= 0 for _, count in extra):
                return sp.diff(right, *extra)
        return atom

    while True:
        reduced = expr.xreplace({atom: value(atom) for atom in expr.atoms(sp.Derivative, AppliedUndef)})
        if reduced == expr:
            return expr
        expr = reduced


def vanishes(expr: sp.Expr, conditions: list[sp.Expr]) -> bool:
    """Whether the expression is zero wherever the conditions on the parameters are."""
    plain = expr.xreplace({atom: sp.Dummy(positive=True) for atom in expr.atoms(sp.Derivative, AppliedUndef)})
    top = sp.expand(plain.rewrite([sp.sin, sp.cos, sp.sinh, sp.cosh], sp.exp))
    if top != 0:
        top = sp.expand(sp.numer(sp.together(top)))
    if top != 0 and conditions:
        names = sorted(sp.Tuple(*conditions).free_symbols, key=str)
        basis = sp.groebner(conditions, *names, order="grevlex", domain="QQ")
        groups: dict[sp.Expr, sp.Expr] = {}
        for term in sp.Add.make_args(top):
            number, rest = term.as_coeff_Mul()
            rest, powers = rest.as_independent(*names, as_Add=False)
            groups[rest] = groups.get(rest, 0) + number * powers
        return all(basis.contains(group) for group in groups.values())
    return top == 0


def confirm(law: dict) -> bool:
    """Whether the solved form satisfies the equations, and D_t density + Div flux = 0 by it."""
    parts = [sp.diff(part, axis) for part, axis in zip([law["density"], *law["flux"]], [t, *law["space"]])]
    claims = [*law["equations"], sp.Add(*parts)]
    return all(vanishes(on_solutions(claim, law["solved"]), law["conditions"]) for claim in claims)


if __name__ == "__main__":
    failed = [number for number, law in enumerate(laws, 1) if not confirm(law)]
    print(f"SymPy confirms {len(laws) - len(failed)} of {len(laws)} laws")
    if failed:
        raise SystemExit(f"not confirmed: {failed}")
