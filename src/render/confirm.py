

def on_solutions(expr: sp.Expr, solved: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    """Replace the leading derivatives, and their derivatives and shifts, until none is left."""

    def split(atom: sp.Expr) -> tuple[sp.Expr, dict[sp.Symbol, int]]:
        return (atom.expr, dict(atom.variable_count)) if atom.is_Derivative else (atom, {})

    def value(atom: sp.Expr) -> sp.Expr:
        function, counts = split(atom)
        for lead, right in solved.items():
            base, needed = split(lead)
            extra = [(axis, counts.get(axis, 0) - needed.get(axis, 0)) for axis in base.args]
            if base.func == function.func and all(count >= 0 for _, count in extra):
                return sp.diff(right, *extra).xreplace(dict(zip(base.args, function.args)))
        return atom

    while True:
        reduced = expr.xreplace({atom: value(atom) for atom in expr.atoms(sp.Derivative, AppliedUndef)})
        if reduced == expr:
            return expr
        expr = reduced


def partials(expr: sp.Expr, functions: list[sp.Expr]) -> dict[sp.Expr, sp.Expr]:
    """The partial derivatives with respect to these functions, their derivatives and their shifts."""
    dummies = {atom: sp.Dummy() for atom in expr.atoms(sp.Derivative, AppliedUndef)}
    plain, atoms = expr.xreplace(dummies), {dummy: atom for atom, dummy in dummies.items()}
    wanted = [atom for atom in dummies if atom.has(*(function.func for function in functions))]
    return {atom: plain.diff(dummies[atom]).xreplace(atoms) for atom in wanted}


def variational(slopes: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    """The Euler operator, from the partial derivatives for one function. On a lattice each is shifted back to n."""
    terms = []
    for atom, slope in slopes.items():
        function, counts = (atom.expr, atom.variable_count) if atom.is_Derivative else (atom, ())
        for axis, count in counts:
            slope = (-1) ** count * slope.diff(axis, count)
        terms.append(slope.xreplace({axis: 2 * axis - site for site in function.args for axis in site.free_symbols}))
    return sp.Add(*terms)


def split_integrals(expr: sp.Expr) -> sp.Expr:
    """Write each integral as a combination of integrals of single terms, so that equal parts can cancel."""

    def split(integral: sp.Integral) -> sp.Expr:
        total = integral.function
        for limits in integral.limits:
            terms = (term.as_independent(limits[0], as_Add=False) for term in sp.Add.make_args(sp.expand(total)))
            total = sp.Add(*(factor * sp.Integral(rest, limits) for factor, rest in terms))
        return total

    return expr.replace(lambda part: isinstance(part, sp.Integral), split)


def vanishes_at_points(expr: sp.Expr, conditions: list[sp.Expr]) -> bool:
    """For roots and symbolic powers, which SymPy cannot always cancel: the value is below 1e-40 at three points."""
    names = sorted(sp.Tuple(*conditions).free_symbols, key=str)
    solutions = sp.solve(conditions, names, dict=True) if conditions else [{}]
    for special in (expr.subs(solution) for solution in solutions):
        for point in range(3):
            symbols = enumerate(sorted(special.free_symbols, key=sp.default_sort_key))
            values = {symbol: sp.Float(sp.Rational((7 * i + 3 * point) % 23 + 11, 47 + i), 80) for i, symbol in symbols}
            if not abs(sp.N(special.xreplace(values), 60)) < 1e-40:
                return False
    return bool(solutions)


def vanishes(expr: sp.Expr, conditions: list[sp.Expr]) -> bool:
    """Whether the expression is zero wherever the conditions on the parameters are."""
    signs = {power for power in expr.atoms(sp.Pow) if power.base == -1 and power.exp.free_symbols}
    if signs:
        at = lambda parity: {sign: sign.subs(dict.fromkeys(sign.free_symbols, parity)) for sign in signs}
        return all(vanishes(expr.xreplace(at(parity)), conditions) for parity in (0, 1))
    functions = {atom for atom in expr.atoms(sp.Function) if getattr(atom, "is_arbitrary", False)}
    atoms = expr.atoms(sp.Derivative, AppliedUndef, sp.Integral) | functions
    plain = expr.xreplace({atom: sp.Dummy(positive=True) for atom in sorted(atoms, key=sp.default_sort_key)})
    is_wide = lambda power: not power.exp.is_Rational or not power.exp.is_Integer and not power.base.is_Symbol
    rates = [atom.args[0] for atom in plain.atoms(sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh)]
    in_rates = sp.Tuple(*rates).free_symbols & sp.Tuple(*conditions).free_symbols
    if any(map(is_wide, plain.atoms(sp.Pow))) or plain.has(sp.Abs) or in_rates:
        return vanishes_at_points(plain, conditions)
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


def follows(expr: sp.Expr, law: dict) -> bool:
    """Whether the expression is a combination of the constraints and their derivatives, at a point and to 40 digits."""
    parts = sp.Tuple(expr, *law["constraints"])
    dummies = {atom: sp.Dummy() for atom in parts.atoms(sp.Derivative, AppliedUndef)}
    parts, assumed = parts.xreplace(dummies), sp.Tuple(*law.get("assumed", {}).items()).xreplace(dummies)
    names = sorted(sp.Tuple(*law["conditions"]).free_symbols, key=str)
    parts = parts.subs(sp.solve(law["conditions"], names, dict=True)[0] if names else {})
    own = {function.free_name for function in law["functions"]}
    free_in = lambda part: {atom for atom in part.atoms(sp.Function) if getattr(atom, "free_name", None) in own}
    order = lambda part: max((sum(atom.orders) for atom in free_in(part)), default=0)
    variables = sp.Tuple(*free_in(parts)).free_symbols
    rows = list(parts[1:])
    for row in rows:
        if order(row) <= order(parts[0]):
            derived = (sp.expand(as_assumed(row.diff(variable), {**law, "assumed": dict(assumed)})) for variable in variables)
            rows += [new for new in derived if new != 0 and new not in rows]
    unknowns = {atom: sp.Dummy() for atom in free_in(sp.Tuple(parts[0], *rows))}
    linear = sp.Matrix([*rows, parts[0]]).xreplace(unknowns).jacobian(list(unknowns.values()) or [sp.Dummy()])
    for kind in (sp.Integral, sp.Function):
        opaque = [atom for atom in linear.atoms(kind) if kind is sp.Integral or hasattr(atom, "free_name")]
        linear = linear.xreplace({atom: sp.Dummy() for atom in opaque})
    symbols = enumerate(sorted(linear.free_symbols, key=sp.default_sort_key))
    numbers = linear.xreplace({symbol: sp.Rational(7 * i % 23 + 11, 47 + i) for i, symbol in symbols}).evalf(80)
    *rows, rest = (numbers.row(i) for i in range(numbers.rows))
    while rows:
        row = rows.pop()
        place = max(range(row.cols), key=lambda i: abs(row[i]))
        if abs(row[place]) > 1e-40:
            *rows, rest = ((other - row * other[place] / row[place]).evalf(80) for other in [*rows, rest])
    return all(abs(value) < 1e-40 for value in rest)


def along_argument(expr: sp.Expr, function: sp.Expr, place: int, axes: list[sp.Symbol]) -> sp.Expr:
    """The derivative of an expression in one argument of a function, with its other arguments held fixed."""
    dummies = {atom: sp.Dummy() for atom in sp.Tuple(expr, function).atoms(sp.Derivative, AppliedUndef)}
    arguments = sp.Matrix(function.xreplace(dummies).args)
    variables = sorted((name for name in arguments.free_symbols if name.is_Dummy or name in axes), key=str)
    variables = [variables[column] for column in arguments.jacobian(variables).rref()[1]]
    rates = sp.Matrix([expr.xreplace(dummies)]).jacobian(variables) * arguments.jacobian(variables).inv()
    return rates[place].xreplace({dummy: atom for atom, dummy in dummies.items()})


def as_assumed(expr: sp.Expr, entry: dict) -> sp.Expr:
    """Replace the derivatives of arbitrary functions that their assumed equations determine, until none is left."""

    def value(atom: sp.Expr) -> sp.Expr:
        for lead, right in entry["assumed"].items():
            if (lead.free_name, lead.args) != (getattr(atom, "free_name", None), atom.args):
                continue
            extra = [order - needed for order, needed in zip(atom.orders, lead.orders)]
            if min(extra) >= 0:
                for place in (place for place, count in enumerate(extra) for _ in range(count)):
                    right = along_argument(sp.sympify(right), lead, place, [*entry["space"], entry["time"]])
                return right
        return atom

    while entry.get("assumed"):
        reduced = sp.sympify(expr).xreplace({atom: value(atom) for atom in sp.sympify(expr).atoms(sp.Function)})
        if reduced == expr:
            break
        expr = reduced
    return expr


def all_hold(claims: list[sp.Expr], entry: dict) -> bool:
    """Whether each claim is zero under the conditions and assumptions of the entry, and the constraints of a family."""
    split = (as_assumed(split_integrals(claim), entry) for claim in claims)
    if entry.get("constraints"):
        return all(follows(claim, entry) for claim in split)
    return all(vanishes(claim, entry["conditions"]) for claim in split)


def difference(expr: sp.Expr, index: sp.Symbol) -> sp.Expr:
    return sp.sympify(expr).xreplace({index: index + 1}) - expr


def multiplier_claims(law: dict, balance: sp.Expr) -> list[sp.Expr]:
    """Zero if multipliers . equations is a divergence, and differs from the balance by that of a trivial law.

    With lead = solved + error for each equation, a balance is trivial if its Euler operator in each error is zero on
    solutions. That test fails where an unknown has several leads, since the errors then obey identities, so it is left
    out there.
    """
    solved, axes = law["solved"], [*law["space"], law["time"]]
    product = sp.Add(*(own * equation for own, equation in zip(law["multipliers"], law["equations"])))
    claims = [variational(partials(product, [unknown])) for unknown in product.atoms(AppliedUndef)]
    if len(solved) > len(sp.Tuple(*solved).atoms(AppliedUndef)):
        return claims
    errors = {lead: sp.Function(f"_e{place}")(*axes) for place, lead in enumerate(solved)}
    rest = on_solutions(balance - product, {lead: solved[lead] + error for lead, error in errors.items()})
    exact = dict.fromkeys(errors.values(), sp.S.Zero)
    for error in errors.values():
        slopes = {atom: on_solutions(slope, exact) for atom, slope in partials(rest, [error]).items()}
        claims.append(on_solutions(variational(slopes), solved))
    return claims


def confirm(law: dict) -> bool:
    """Whether the solved form satisfies the equations, D_t density + Div flux = 0 by it, and the multipliers fit.

    The law of a scheme needs no solved form: its differences are the multipliers times the equations.
    """
    along = difference if law.get("lattice") else sp.diff
    in_time = difference if law["time"].is_integer else sp.diff
    balance = sp.Add(in_time(law["density"], law["time"]), *map(along, law["flux"], law["space"]), -law.get("source", 0))
    if law.get("scheme"):
        return all_hold([balance - sp.Add(*map(sp.Mul, law["multipliers"], law["equations"]))], law)
    equations = [on_solutions(equation, law["solved"]) for equation in law["equations"]]
    return (
        all(vanishes(as_assumed(split_integrals(equation), law), law["conditions"]) for equation in equations)
        and all_hold([on_solutions(balance, law["solved"])], law)
        and ("multipliers" not in law or all_hold(multiplier_claims(law, balance), law))
    )


if __name__ == "__main__":
    failed = [number for number, law in enumerate(laws, 1) if not confirm(law)]
    print(f"SymPy confirms {len(laws) - len(failed)} of {len(laws)} laws")
    if failed:
        raise SystemExit(f"not confirmed: {failed}")
