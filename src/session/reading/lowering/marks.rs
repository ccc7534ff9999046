//! What the marks on a factor do to it: powers, derivatives, conjugates and shifts.

use std::iter::Peekable;

use itertools::Itertools;

use super::{Piece, lower};
use crate::algebra::Symbol;
use crate::jet::{Axis, Grid, Orders, Var};
use crate::runtime::{MAX_ORDER, order_limit};
use crate::session::reading::premises::{SystemKind, is_usual_unknown};
use crate::session::reading::roles::{Role, Roles};
use crate::session::reading::tree::{Node, Shape};
use crate::syntax::formula::{Base, Bracket, Factor, Mark, MarkKind, Style, hull};
use crate::syntax::subscript::{Subscript, variables};
use crate::syntax::{At, Callee, Fault, Formula, Notation, Parsed, Span};

/// The node under all these marks of the piece.
pub fn applied<'m>(
    mut node: Node,
    piece: &Piece,
    marks: impl Iterator<Item = &'m Mark>,
    roles: &Roles,
) -> Parsed<Node> {
    let (remarks, mut marks) = (roles.remarks, marks.peekable());
    let style = if matches!(piece.factor.base, Base::Hole) { Style::Operator } else { Style::Attached };
    while let Some(mark) = marks.peek().copied() {
        if let Some(first) = mark.exponent() {
            node = raised(node, first, piece, &mut marks, roles)?;
            continue;
        }
        marks.next();
        let span = hull(&node.span, &mark.span);
        let call = |callee, arguments| Node::new(Shape::Call(callee, arguments), span.clone());
        let partial = |operand, by: Node, count: u32| {
            (0..count).try_fold(operand, |value, _| call(Callee::Partial, vec![value, by.clone()]))
        };
        node = match &mark.kind {
            MarkKind::Subscript(subscript) => {
                let orders = subscript_orders(subscript, &node, &span, roles)?;
                match derivative(node, orders, style, span.clone(), roles)? {
                    Node { shape: Shape::Derivative(operand, _), .. } if subscript.is_inverse => {
                        Node::new(Shape::InverseDerivative(operand, orders), span)?
                    }
                    node => node,
                }
            }
            MarkKind::Primes(count) => {
                let axis = prime_axis(&node, &span, roles)?;
                derivative(node, along(axis, *count, &span)?, style, span, roles)?
            }
            MarkKind::Dots(count) => {
                if roles.premises.sets(SystemKind::Partial) {
                    remarks.note(format!("A dot over a name is read as a derivative in {}.", roles.time));
                }
                derivative(node, Orders::along(roles.time, *count), style, span, roles)?
            }
            MarkKind::Derivative(name, count, style) => match roles.axis(*name) {
                Some(axis) => derivative(node, Orders::along(axis, *count), *style, span, roles)?,
                None if *style == Style::Call && !is_unused_variable(*name, roles)
                    || is_gradient(&node, *name, roles) =>
                {
                    partial(node, Node::new(Shape::Name(*name), span.clone())?, *count)?
                }
                None => return Err(no_variable(name.name(), &span, roles)),
            },
            MarkKind::Partial(by, count) => partial(node, lower(by, roles)?, *count)?,
            MarkKind::Rate(count) => call(Callee::Rate(*count), vec![node])?,
            MarkKind::Conjugate => call(Callee::Conjugate, vec![node])?,
            MarkKind::Site(site) => call(Callee::Site(site.shift), vec![node])?,
            MarkKind::Bold => call(Callee::Bold, vec![node])?,
            _ => {
                return Err(Fault::at(
                    &span,
                    "only a function has orders, as in F[1,0](u, v); write a derivative as u_x",
                ));
            }
        };
    }
    Ok(node)
}

/// The unknown that these marks on a `\partial` name, if they do no more than that.
pub fn direction(marks: &[Mark], roles: &Roles) -> Option<Symbol> {
    let text = |mark: &Mark| match &mark.kind {
        MarkKind::Subscript(subscript) if subscript.power.is_none() && !subscript.is_inverse => subscript.label(),
        MarkKind::Derivative(name, 1, _) => Some(name.to_string()),
        _ => None,
    };
    let name = Symbol::new(&marks.iter().map(text).collect::<Option<Vec<_>>>()?.join("_"));
    (roles.is_unknown(name) || is_usual_unknown(name.name()) && roles.is_open(name)).then_some(name)
}

/// The exponent in the next marks. `2^3^2` groups to the right, except in REDUCE.
pub fn exponent<'m>(marks: &mut Peekable<impl Iterator<Item = &'m Mark>>, roles: &Roles) -> Parsed<Node> {
    let remarks = roles.remarks;
    let mut tower = Vec::from_iter(marks.next().and_then(Mark::exponent));
    let groups_left = |next: &&Mark| remarks.notation == Notation::Reduce && remarks.follows(3, &next.span);
    while let Some(next) = marks.next_if(|next| next.exponent().is_some() && !groups_left(next)) {
        tower.extend(next.exponent());
    }
    let mut result: Option<Node> = None;
    for exponent in tower.into_iter().rev() {
        check_exponent(exponent, roles)?;
        let (node, span) = (lower(exponent, roles)?, &exponent.span);
        let power = |base: Box<Node>, above: Node| Node::new(Shape::Power(base, above.into()), span.clone());
        result = Some(match (result, &node.shape) {
            (None, _) => node.placed_at(span),
            (Some(above), Shape::Negative(base)) if exponent.terms[0].is_negative => {
                Node::new(Shape::Negative(power(base.clone(), above)?.into()), span.clone())?
            }
            (Some(above), _) => power(node.into(), above)?,
        });
    }
    result.ok_or_else(|| Fault::new("an exponent is missing"))
}

fn check_exponent(exponent: &Formula, roles: &Roles) -> Parsed<()> {
    let (remarks, span, first) = (roles.remarks, &exponent.span, &exponent.terms[0].factors[0]);
    let before = remarks.written(&(0..first.span.start));
    let sign = before.trim_end().strip_suffix(['+', '-']).filter(|_| before.ends_with(' '));
    if sign.is_some_and(|before| before.trim_end_matches([' ', '+', '-']).ends_with('^')) {
        remarks.doubt(span, "a sign alone is no power; write u^(-1) for a power, and give u^+ or u^- a plain name")?;
    }
    let is_round = |inner: &Formula| matches!(inner.factor().and_then(Factor::group), Some((Bracket::Round, _)));
    match first.group() {
        Some((Bracket::Braces | Bracket::Round, [inner])) if inner.as_digits().is_some() && is_round(inner) => {
            Err(Fault::at(
                span,
                "a power in two pairs of brackets is ambiguous; write u_3x for a derivative, chi3 for a label, or u^3",
            ))
        }
        None if first.name().is_some() && first.marks.iter().any(|mark| mark.subscript().is_some()) => {
            Err(subscript_on_power(span))
        }
        _ => Ok(()),
    }
}

fn subscript_on_power(span: &Span) -> Fault {
    Fault::at(span, "a subscript after a power is ambiguous; write u_x^2 or (u^2)_x")
}

/// The node to the power in the next marks, the first of which is `first`.
fn raised<'m>(
    mut base: Node,
    first: &Formula,
    piece: &Piece,
    marks: &mut Peekable<impl Iterator<Item = &'m Mark>>,
    roles: &Roles,
) -> Parsed<Node> {
    let (premises, remarks, whole) = (roles.premises, roles.remarks, piece.extent());
    if let Some(name) = base.as_name().filter(|name| ["e", "E"].contains(&name.name())) {
        let is_new = |other: Symbol| !premises.state.is_assumed(other) && !roles.is_known(name);
        let varies = |other: Symbol| match roles.role(other) {
            Role::Constant => is_new(other),
            role => role != Role::Bound,
        };
        let is_meant = premises.state.params.contains(&name) || name.name() == "E" && premises.is_latex();
        if roles.role(name) == Role::Constant && !is_meant && first.has_name(&varies) {
            let fix = format!("write the exponential as exp(u), or declare `param {name}`");
            remarks.doubt(&whole, &format!("`{name}` is an ordinary name here; {fix}"))?;
        }
    }
    let exponent = exponent(marks, roles)?;
    if marks.peek().is_some_and(|next| next.subscript().is_some()) {
        match &piece.factor.base {
            // In print, `u^2_x` is the same as `u_x^2`.
            Base::Name(..) if premises.is_latex() => {
                remarks.note_on(&whole, "is read as a power of the derivative, as it is printed");
                base = applied(base, piece, marks.next().into_iter(), roles)?;
            }
            Base::Call(Callee::Abs, _) if premises.is_latex() => {
                remarks.note_on(&whole, "is read as the derivative of the power")
            }
            _ => return Err(subscript_on_power(&whole)),
        }
    }
    let span = hull(&base.span, &exponent.span);
    Node::new(Shape::Power(base.into(), exponent.into()), span)
}

fn is_unused_variable(name: Symbol, roles: &Roles) -> bool {
    Axis::usual(name.name()).is_some() && !roles.is_unknown(name) && !roles.is_known(name)
}

/// Whether this is the derivative of an arbitrary function in an unknown.
fn is_gradient(operand: &Node, by: Symbol, roles: &Roles) -> bool {
    roles.is_unknown(by) && operand.has_name(&|name| roles.role(name) == Role::Function)
}

fn along(axis: Axis, count: u32, span: &Span) -> Parsed<Orders> {
    (count <= MAX_ORDER).then(|| Orders::along(axis, count)).ok_or_else(order_limit).at(span)
}

fn no_variable(name: &str, span: &Span, roles: &Roles) -> Fault {
    let time = roles.time;
    let fix = match roles.is_ordinary {
        true if time.is_shift() => "a scheme has only differences; `lattice` takes a continuous time".into(),
        true if roles.is_lattice() => {
            format!("a lattice has derivatives only in {time}, and shifts such as u[n+1] in place of those in space")
        }
        true => format!("the only independent variable of an `ode` is {time}"),
        false => format!("list it in `space`, or write diff(f, {name}) after `function f({name})`"),
    };
    Fault::at(span, format!("`{name}` is no independent variable here; {fix}"))
}

fn noun(index: Axis) -> &'static str {
    if Grid::of(index).and_then(Grid::time).is_some() { "scheme" } else { "lattice" }
}

fn derivative(operand: Node, orders: Orders, style: Style, span: Span, roles: &Roles) -> Parsed<Node> {
    let remarks = roles.remarks;
    if let Some(index) = orders.axes().find(|axis| axis.is_shift()) {
        let (system, next) = (noun(index), Var::field(Symbol::new("u")).moved(Orders::shift(index, 1)));
        let problem = format!("`{index}` is the index of the {system}, and has no derivative; write {next} - u");
        return Err(Fault::at(&span, problem));
    }
    // Whoever writes `y_x` means an unknown. `Dx(y)` and `diff(x, x)` are sums that one might do by hand.
    if let Some(axis) = operand.as_name().and_then(|name| roles.axis(name))
        && style != Style::Total
        && (style == Style::Attached || orders.axes().any(|other| other != axis))
    {
        let fix = "give the unknown another name, such as u";
        remarks.doubt_on(&span, &format!("treats {axis} as an unknown, but it is an independent variable; {fix}"))?;
    }
    Node::new(Shape::Derivative(operand.into(), orders), span)
}

/// `Derivative[1, 0][u][x, t]` and `u'(x)`, for an unknown with these arguments.
pub fn along_arguments(mut node: Node, orders: &[u32], axes: &[Axis], roles: &Roles) -> Parsed<Node> {
    let span = node.span.clone();
    if orders.len() != axes.len() {
        let fix = "give one order for each variable, as in Derivative[1, 0][u][x, t], or write u_x";
        return roles.remarks.refuse(&span, &format!("does not say which variable is meant; {fix}"));
    }
    for (order, axis) in orders.iter().zip(axes).filter(|(order, _)| **order > 0) {
        node = derivative(node, along(*axis, *order, &span)?, Style::Operator, span.clone(), roles)?;
    }
    Ok(node)
}

fn subscript_orders(subscript: &Subscript, operand: &Node, span: &Span, roles: &Roles) -> Parsed<Orders> {
    let text = subscript.text.name();
    if matches!(operand.shape, Shape::Number(_)) {
        return Err(subscript_on_power(span));
    }
    let Some(counts) = variables(text, &roles.axes) else { return Err(unreadable(text, span, roles)) };
    let (mut orders, total) = (Orders::ZERO, counts.iter().map(|(_, count)| u64::from(*count)).sum::<u64>());
    // In `\partial^2_{xt}` the power only repeats the order.
    let times = match subscript.power {
        Some(power) if total == 1 => power,
        Some(power) if u64::from(power) != total => {
            return Err(Fault::at(span, format!("the order is {power} above, but {total} below")));
        }
        _ if total > u64::from(MAX_ORDER) => return Err(order_limit()).at(span),
        _ => 1,
    };
    for (written, count) in counts {
        let axis = match roles.axes.contains(&written) {
            true => written,
            false if let Some(axis) = roles.axis(written.spelling()) => axis,
            false if written.usual_place().is_some() || roles.is_unknown(written.spelling()) => {
                return Err(no_variable(written.name(), span, roles));
            }
            false => return Err(unreadable(text, span, roles)),
        };
        let is_numbered =
            |other: &&Axis| **other != axis && other.name().trim_end_matches(char::is_numeric) == axis.name();
        if let Some(meant) = roles.axes.iter().find(is_numbered).filter(|_| !roles.premises.state.space.contains(&axis))
        {
            let fix = format!("put commas in it, as in u_{{{meant},t}}");
            return Err(Fault::at(span, format!("this subscript is ambiguous beside {meant}; {fix}")));
        }
        orders = orders.plus(Orders::along(axis, count * times));
    }
    Ok(orders)
}

fn unreadable(text: &str, span: &Span, roles: &Roles) -> Fault {
    let (text, axes) = (text.replace(['\\', ' '], ""), roles.axes.iter().sorted().join(", "));
    let advice = match text.split_at_checked(1) {
        Some((digit @ ("0" | "1"), axis)) if Axis::usual(axis).is_some() => {
            &format!("it is ambiguous; write u{digit}_{axis} for a derivative of u{digit}, or u_{axis} for one of u")
        }
        _ if text.bytes().all(|c| c.is_ascii_digit()) => {
            r"only a name can have a number; give a derivative its variable, as in u_x or \partial_y u"
        }
        _ if roles.time.is_shift() && Axis::usual(&text).is_some() => "a scheme has only differences",
        _ if text.contains(['+', '-']) => "it has an index; `lattice` takes shifts, and a constant needs a plain name",
        Some(("i" | "j" | "k" | "n", _)) if !roles.is_lattice() => {
            "write out the components that an index stands for, as u1 and u2, or use `lattice` for a site"
        }
        _ => &format!(
            "it may hold {axes}, each after its count, as in u_2x; declare another variable with `space`, give a \
             constant a plain name such as c1, or put a `*` before a factor"
        ),
    };
    Fault::at(span, format!("cannot read the subscript `{text}`: {advice}"))
}

/// The variable of a prime that belongs to no function.
fn prime_axis(operand: &Node, span: &Span, roles: &Roles) -> Parsed<Axis> {
    // Beside `\ddot{u}` or `u_t`, and with no other derivative in space, a prime can only be in x.
    let is_on_line = roles.premises.sets_system()
        && roles.derivative_axes.iter().eq([&roles.time])
        && roles.premises.state.space.iter().all(|axis| *axis == Axis::X);
    let is_plain = |name: &Symbol| roles.is_unknown(*name) && (is_on_line || Axis::usual(name.name()).is_some());
    match operand.as_name().filter(is_plain) {
        _ if roles.is_ordinary => Ok(roles.time),
        Some(letter) => {
            let axis = if roles.is_unknown(Axis::X.spelling()) { roles.time } else { Axis::X };
            roles.remarks.note(format!("A prime on {letter} is read as a derivative in {axis}."));
            Ok(axis)
        }
        None => {
            let fix = "write u_x or u_t, f'(u) for a function, or `ode` for equations in time alone";
            Err(Fault::at(span, format!("a prime does not say which variable is meant; {fix}")))
        }
    }
}
