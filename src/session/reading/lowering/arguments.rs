//! The brackets that hold the arguments of a function or an unknown.

use itertools::Itertools;

use crate::algebra::Symbol;
use crate::jet::{Axis, Expr};
use crate::session::reading::premises::is_usual_unknown;
use crate::session::reading::roles::{Arguments, Role, Roles};
use crate::session::reading::uses::Argument;
use crate::syntax::formula::{Bracket, Factor, Mark, Term, hull};
use crate::syntax::{Formula, Notation, Parsed, Span};

/// Whether the bracket at this place among the marks of a name holds its arguments.
pub fn holds_arguments(factor: &Factor, place: usize, roles: &Roles) -> bool {
    let (Some(name), items) = (factor.name(), factor.marks[place].items()) else { return false };
    let axes: Option<Vec<Axis>> = items.iter().map(|item| roles.axis(item.as_name()?)).collect();
    match (roles.role(name), axes.as_deref()) {
        (Role::Function, _) => !is_factor_of_profile(name, factor, place, roles),
        (Role::Bound | Role::Constant, Some([only])) => only.usual_place().is_some(),
        (Role::Unknown | Role::Bound | Role::Constant, Some([_, ..])) => true,
        // Format 2 let an unknown of a lattice keep the arguments `(x, t)`.
        (Role::Unknown, None) if roles.is_lattice() && items.len() > 1 => !roles.remarks.follows(3, &factor.span),
        _ => false,
    }
}

/// A function of x and t is hardly taken at an unknown, so in `c(u^2)_x` it is a coefficient.
fn is_factor_of_profile(name: Symbol, factor: &Factor, place: usize, roles: &Roles) -> bool {
    let (marks, span) = (&factor.marks, hull(&factor.span, &factor.marks[place].span));
    let names = match &roles.functions[&name] {
        Arguments::Declared(vars) => vars.iter().map(|var| Some(Symbol::new(var.name.name()))).collect(),
        Arguments::Written(items) => items.iter().map(Formula::as_name).collect(),
        Arguments::Varying(_) => vec![None],
    };
    let [only] = marks[place].items() else { return false };
    let is_profile = names.iter().all(|name| name.is_some_and(|name| roles.axis(name).is_some()));
    if !is_profile || marks[..place].iter().any(Mark::is_order) || !only.has_name(&|other| roles.is_varying(other)) {
        return false;
    }
    let needs_brackets = match (Argument::of(only), marks.get(place + 1)) {
        (Argument::Name(_) | Argument::Value(_), _) => false,
        (Argument::Derivative(_), next) => next.is_some(),
        (_, next) => {
            next.is_some_and(Mark::differentiates)
                || only.terms.len() > 1 && only.terms.iter().all(Term::has_derivative)
        }
    };
    let is_factor = (needs_brackets || names.len() > 1) && roles.remarks.follows(3, &span);
    let reading = if is_factor { "a product, as" } else { "a value of the function, though" };
    roles.remarks.note_on(&span, &format!("is read as {reading} {name} depends on the variables alone"));
    is_factor
}

/// The advice for a constant that looks like a function of so many arguments.
pub fn declare_function(name: Symbol, count: usize) -> String {
    let sample = ["u", "v", "w"].iter().take(count).join(", ");
    format!("may be the value of a function; declare `function {name}({sample})` if it is")
}

/// The variables in `u(x, t)`. They are dropped, so they must say no more than that an unknown depends on all of them.
pub fn point(name: Symbol, bracket: &Mark, span: &Span, roles: &Roles) -> Parsed<Vec<Axis>> {
    let (premises, remarks, usage) = (roles.premises, roles.remarks, &roles.uses.names[&name]);
    let names = bracket.items().iter().filter_map(Formula::as_name).collect_vec();
    let axes = names.iter().filter_map(|name| roles.axis(*name)).collect_vec();
    let holds_all = |values: &[Expr]| values.iter().flat_map(Expr::axes).all(|axis| axes.contains(&axis));
    let is_square = matches!(bracket.group(), Some((Bracket::Square, _))) && remarks.notation != Notation::Mathematica;
    let is_whole = || premises.system().map_or(axes.len() > 1 && roles.is_unknown(name), |it| holds_all(&it.given));
    let problem = if let Some(binding) = premises.state.bindings.get(&name) {
        let is_fixed = binding.values.iter().all(|value| value.axes().is_empty()) && !roles.is_varying(name);
        let fix = format!("write {name} alone, subs({name}, x = t), or a `*` before the bracket");
        (is_fixed || !holds_all(&binding.values))
            .then(|| format!("is bound to one value and takes no arguments; {fix}"))
    } else if is_square && (!is_whole() || !axes.iter().all_unique() || usage.is_bare) {
        let derivative = format!("{name}_{}", axes.iter().join(""));
        Some(format!("is ambiguous; write {derivative} for Maple's derivative, or {name} for Mathematica's function"))
    } else if !roles.is_unknown(name) {
        Some(format!("{}, or put a `*` before the bracket", declare_function(name, axes.len())))
    } else if let Some(axis) = roles.derivative_axes.iter().find(|axis| !axes.contains(axis)) {
        let plain = remarks.corrected(span, name.name());
        Some(format!("lacks {axis}, but every unknown is a function of all the variables; write {plain}"))
    } else {
        let first = usage.calls().find(|call| roles.is_at_point(call)).and_then(|call| call.names());
        let fix = "nonlocal terms are not supported, so give it the same distinct variables everywhere";
        let differs = first.is_some_and(|first| first != names) || !axes.iter().all_unique();
        differs.then(|| format!("has arguments that differ or repeat; {fix}"))
    };
    match problem {
        Some(problem) => remarks.doubt_on(span, &problem)?,
        None if is_square => remarks.note_on(span, &format!("is read as {name} itself, not as a derivative")),
        None if !roles.is_known(name) && !is_usual_unknown(name.name()) && usage.derivatives.is_empty() => {
            remarks.note_on(span, "is read as an unknown, not as a given function");
        }
        None => {}
    }
    Ok(axes)
}
