//! Derivatives that are written as a quotient of differentials, and quotients that only look like them.

use super::row::{Row, order};
use crate::algebra::Symbol;
use crate::syntax::builtins::is_built_in;
use crate::syntax::characters::is_greek;
use crate::syntax::fault::{Fault, Parsed, Span};
use crate::syntax::formula::{
    Base, Bracket, Factor, Formula, Joint, Lettering, Mark, MarkKind, Style, Term, VELOCITY, extent, hull,
};
use crate::syntax::lexicon::ParseContext;

/// The most factors that the two halves of `d^2 u(x, t)/d x d t` have, after the first.
const LONGEST_QUOTIENT: usize = 12;

/// What starts both halves of the quotient.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sign {
    Partial,
    Ordinary,
    Material,
    Variational,
}

/// The sign that a factor starts with, and the letters that are joined to it.
fn sign(factor: &Factor, context: &ParseContext) -> Option<(Sign, &'static str)> {
    let name = match factor.base {
        Base::Hole if factor.marks.iter().all(|mark| mark.exponent().is_some()) => return Some((Sign::Partial, "")),
        Base::Name(name, _) => name.name(),
        _ => return None,
    };
    let is_taken = context.is_known(name) || is_greek(name) || name.len() > 2 && is_built_in(name);
    let is_word = factor.word().is_some() && !is_taken;
    match name.split_at_checked(1)? {
        _ if name == "delta" && !context.is_known(name) => Some((Sign::Variational, "")),
        ("d", rest) if rest.is_empty() || is_word && rest.starts_with(char::is_alphabetic) => {
            Some((Sign::Ordinary, rest))
        }
        ("D", rest) if is_word || rest.is_empty() => Some((Sign::Material, rest)),
        _ => None,
    }
}

/// The sign of an upper half. In a scheme, `dt/dx` is a quotient of two steps.
fn upper_sign(factor: &Factor, context: &ParseContext) -> Option<(Sign, &'static str)> {
    sign(factor, context).filter(|(_, letters)| context.command != "scheme" || !context.is_axis(letters))
}

/// The factors without the braces that do not show in print, as in `{\partial^2}u` and `\partial {x^2}`.
fn unbraced(factors: &[Factor], into: &mut Vec<Factor>) {
    for factor in factors {
        match factor.group() {
            Some((Bracket::Braces, [inner]))
                if let Some(row) = inner.row().filter(|row| row.len() == 1 || factor.marks.is_empty()) =>
            {
                let start = into.len();
                unbraced(row, into);
                into[start].joint = factor.joint;
                into.last_mut().into_iter().for_each(|last| last.marks.extend(factor.marks.iter().cloned()));
            }
            _ => into.push(factor.clone()),
        }
    }
}

/// The first factor under any braces.
fn first(factor: &Factor) -> &Factor {
    match factor.group() {
        Some((Bracket::Braces, [inner])) => inner.row().map_or(factor, |row| first(&row[0])),
        _ => factor,
    }
}

/// The small power on a factor that has no other mark.
fn power(factor: &Factor) -> Option<u32> {
    match &factor.marks[..] {
        [] => Some(1),
        [only] => order(only.exponent()?).ok()?,
        _ => None,
    }
}

/// The order and the operand in the upper half.
fn upper_half(mut above: Vec<Factor>, letters: &str) -> Option<(u32, Vec<Factor>)> {
    if !letters.is_empty() {
        above[0].split_word(1);
        return Some((1, above));
    }
    let mut sign = above.remove(0);
    // The bracket of `d(hu)` was attached as if `d` were a function.
    if let Some(place) = sign.marks.iter().position(|mark| mark.bracket().is_some()) {
        let marks = sign.marks.split_off(place + 1);
        above.insert(0, Factor { marks, ..sign.marks.pop()?.bracket()?.clone() });
    }
    above.first().is_none_or(|first| first.joint == Joint::Beside).then_some((power(&sign)?, above))
}

/// The variables at the start of the lower half with their orders, up to a total of `most`, and how many factors they
/// take.
fn lower_half(below: &[Factor], kind: Sign, most: u32, context: &ParseContext) -> Option<(Vec<(Symbol, u32)>, usize)> {
    let (mut variables, mut used) = (Vec::<(Symbol, u32)>::new(), 0);
    while variables.iter().map(|(_, order)| order).sum::<u32>() < most
        && let Some(factor) = below.get(used).filter(|factor| used == 0 || factor.joint == Joint::Beside)
    {
        let (_, letters) = sign(factor, context).filter(|(sign, _)| *sign == kind)?;
        let mut names: Vec<&str> = letters.split('d').collect();
        let mut order = power(factor)?;
        if letters.is_empty() {
            used += 1;
            let variable = below.get(used).filter(|variable| variable.joint == Joint::Beside)?;
            (names, order) = (variable.name()?.name().split_terminator('d').collect(), order * power(variable)?);
            if kind != Sign::Ordinary || variable.word().is_none() || is_greek(variable.name()?.name()) {
                names = vec![variable.name()?.name()];
            }
        }
        let is_letter = |name: &&str| {
            let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
            // With a constant `d`, only a variable makes this a derivative.
            let is_free = factor.word().is_none() || !context.is_known("d");
            kind == Sign::Partial || context.is_axis(name) || is_free && (stem.len() == 1 || is_greek(stem))
        };
        let (last, earlier) = names.split_last().filter(|_| names.iter().all(is_letter))?;
        variables.extend(earlier.iter().map(|name| (Symbol::new(name), 1)).chain([(Symbol::new(last), order)]));
        used += 1;
    }
    (used > 0).then_some((variables, used))
}

/// The marks for a quotient, or `None` if it stays a quotient.
fn marks(
    sign: Sign,
    order: u32,
    variables: &[(Symbol, u32)],
    span: &Span,
    context: &ParseContext,
) -> Parsed<Option<Vec<Mark>>> {
    let remarks = context.remarks;
    let is_in_time = variables.iter().any(|(name, _)| name.name() == context.time());
    let problem = match sign {
        Sign::Material if !is_in_time => return Ok(None),
        Sign::Material if variables.len() > 1 || context.is_known("D") || remarks.predates(3) => {
            "may be a material derivative or a quotient; write it out, as in u_t + u*u_x"
        }
        Sign::Variational => "looks like a variational derivative; write it as euler(H, u), or declare `param delta`",
        Sign::Ordinary if !remarks.follows(2, span) => return Ok(None),
        _ => "",
    };
    if !problem.is_empty() {
        return remarks.doubt_on(span, problem).map(|()| None);
    }
    let total: u32 = variables.iter().map(|(_, order)| order).sum();
    if total != order {
        return Err(Fault::at(span, format!("the order is {order} above the line, but {total} below it")));
    }
    if sign == Sign::Ordinary && context.command == "pde" && is_in_time {
        // Beside partial derivatives, `d/dt` usually follows a flow.
        if context.may_be_flow {
            let fix = "write u_t for the partial derivative, or a material derivative out, as in u_t + u*u_x";
            return remarks.refuse(span, &format!("is ambiguous beside partial derivatives; {fix}"));
        }
        remarks.note("`d/dt` is read as the partial derivative in time.".into());
    }
    let mark = |(name, order): &(Symbol, u32)| MarkKind::Derivative(*name, *order, Style::Operator);
    Ok(Some(variables.iter().map(|variable| Mark { kind: mark(variable), span: span.clone() }).collect()))
}

/// The derivative of an operand, or the operator if there is none.
fn derivative(kind: Sign, operand: Vec<Factor>, marks: Vec<Mark>, span: Span) -> Factor {
    let operand = (!operand.is_empty()).then(|| Factor::enclosing(Formula::of(operand), span.clone()));
    match marks[0].kind {
        MarkKind::Derivative(time, order, _) if kind == Sign::Material => {
            let row = [material(time, order, &span)].into_iter().chain(operand);
            Factor::enclosing(Formula::of(row.collect()), span)
        }
        _ => Factor { marks, ..operand.unwrap_or_else(|| Factor::new(Base::Hole, span)) },
    }
}

/// `(\partial_t + v \cdot \nabla)^order`, with a stand-in for the velocity.
fn material(time: Symbol, order: u32, span: &Span) -> Factor {
    let factor = |base| Factor::new(base, span.clone());
    let rate = factor(Base::Hole).marked(MarkKind::Derivative(time, 1, Style::Operator));
    let velocity = factor(Base::Name(Symbol::new(VELOCITY), Lettering::Upright));
    let mut sum = Formula::of(vec![velocity, Factor { joint: Joint::Dot, ..factor(Base::Nabla) }]);
    sum.terms.insert(0, Term { is_negative: false, factors: vec![rate] });
    let power = (order != 1).then(|| MarkKind::Power(Formula::of(vec![factor(Base::Number(order.to_string()))])));
    power.into_iter().fold(Factor::enclosing(sum, span.clone()), Factor::marked)
}

/// `\frac{\partial^2 u}{\partial x \partial t}`, if the two halves are such.
pub fn fraction(above: &Factor, below: &Factor, span: &Span, context: &ParseContext) -> Parsed<Option<Factor>> {
    let Some(((kind, letters), _)) = upper_sign(first(above), context).zip(sign(first(below), context)) else {
        return Ok(None);
    };
    let [above, below] = [above, below].map(|half| {
        let mut factors = Vec::new();
        unbraced(std::slice::from_ref(half), &mut factors);
        factors
    });
    let variables = lower_half(&below, kind, u32::MAX, context).filter(|(_, used)| *used == below.len());
    let Some(((order, operand), (variables, _))) = upper_half(above, letters).zip(variables) else { return Ok(None) };
    Ok(marks(kind, order, &variables, span, context)?.map(|marks| derivative(kind, operand, marks, span.clone())))
}

/// `du/dx`, `d/dt` and `∂²u/∂x²`, if the factor starts one.
pub fn slashed(start: &Factor, row: &mut Row, context: &ParseContext) -> Parsed<Option<Factor>> {
    let Some((kind, letters)) = upper_sign(start, context) else { return Ok(None) };
    let ahead = row.rest();
    let ahead = &ahead[..ahead.len().min(LONGEST_QUOTIENT)];
    let Some(slash) = ahead.iter().position(|next| next.joint != Joint::Beside) else { return Ok(None) };
    // The operand is one name or one bracket, or a name with its arguments.
    let is_short = ahead[..slash].iter().skip(usize::from(letters.is_empty())).all(|next| next.group().is_some());
    if ahead[slash].joint != Joint::Over || !is_short || sign(&ahead[slash], context).is_none() {
        return Ok(None);
    }
    let above = [std::slice::from_ref(start), &ahead[..slash]].concat();
    let Some((order, operand)) = upper_half(above, letters) else { return Ok(None) };
    let Some((variables, used)) = lower_half(&ahead[slash..], kind, order, context) else { return Ok(None) };
    let span = hull(&start.span, &extent(&ahead[..slash + used]));
    let is_upright = matches!(start.base, Base::Name(_, Lettering::Upright));
    let is_plausible =
        ["ode", "lattice"].contains(&context.command) || variables.iter().all(|(by, _)| context.is_axis(by.name()));
    if kind == Sign::Ordinary && !is_upright && !is_plausible {
        let fix = format!("declare `space {}` if it is one, or put a `*` after a constant d", variables[0].0);
        let problem = format!("looks like a derivative, but may be a quotient; {fix}");
        return context.remarks.doubt_on(&span, &problem).map(|()| None);
    }
    let Some(marks) = marks(kind, order, &variables, &span, context)? else { return Ok(None) };
    row.take(slash + used).for_each(drop);
    Ok(Some(derivative(kind, super::read(operand, context)?, marks, span)))
}

/// In `\frac{\partial u}{\partial t}(x, t)` the bracket holds the arguments of `u`.
pub fn take_point(derivative: &mut Factor, row: &mut Row, context: &ParseContext) {
    let is_variable = |item: &Formula| item.as_name().is_some_and(|name| context.is_axis(name.name()));
    let is_point =
        |items: &[Formula]| items.iter().all(|item| item.as_name().is_some()) && items.iter().any(is_variable);
    let is_quotient =
        matches!(derivative.marks.last().map(|mark| &mark.kind), Some(MarkKind::Derivative(.., Style::Operator)));
    if let Base::Group(Bracket::Unseen, operand) = &mut derivative.base
        && is_quotient
        && operand[0].factor().is_some_and(|only| only.name().is_some() && only.inner().next().is_none())
        && row.beside(0).is_some_and(|next| next.marks.is_empty())
        && row.items(0, Bracket::Round).is_some_and(is_point)
        && let Some(point) = row.next()
    {
        operand[0].terms[0].factors[0]
            .marks
            .push(Mark { span: point.span.clone(), kind: MarkKind::Bracket(point.into()) });
    }
}
