//! Operators that stand before their operand: `\partial_x`, `D_x`, `\Delta`, and the words `div`, `grad` and `curl`.

use super::row::{Row, order};
use crate::algebra::Symbol;
use crate::jet::Axis;
use crate::syntax::builtins::is_built_in;
use crate::syntax::characters::is_greek;
use crate::syntax::fault::Parsed;
use crate::syntax::formula::{Base, Bracket, Factor, Formula, Joint, Lettering, MarkKind, hull};
use crate::syntax::lexicon::ParseContext;
use crate::syntax::subscript::Subscript;

/// The factor as an operator, if it is one.
pub fn read(mut factor: Factor, row: &mut Row, context: &ParseContext) -> Parsed<Factor> {
    // In `c_0sin(u)` the subscript ends before the function.
    if let ([.., last], Some(_)) = (&factor.marks[..], row.bracket())
        && let Some(text) = last.subscript().filter(|lowered| !lowered.is_braced).map(|lowered| lowered.text.name())
        && let Some(length @ 1..) = text.find(char::is_alphabetic).filter(|at| is_built_in(&text[*at..]))
    {
        factor.split_subscript(factor.marks.len() - 1, length).into_iter().for_each(|function| row.put_back(function));
        factor.join_number();
    }
    if context.command == "scheme" && is_difference(&factor, row, context) {
        let fix = "write it out, as in u[n,j+1] - u[n,j], or put a `*` after a constant";
        let problem = format!("looks like a difference operator, on whose meaning authors disagree; {fix}");
        return context.remarks.refuse(&factor.extent(), &problem);
    }
    match factor.base {
        Base::Hole => partial(factor, row, context),
        Base::Nabla => in_all_space(factor, context),
        Base::Name(name, Lettering::Macro) if name.name() == "Delta" && !context.is_known("Delta") => {
            delta(factor, row, context)
        }
        Base::Name(name, _) if is_total(name.name(), &factor, row, context) => {
            if name.name() != "D" {
                let coefficient = factor.split_word(1);
                row.put_back(factor);
                return Ok(coefficient);
            }
            if row.beside(0).is_some_and(|operand| operand.marks.iter().any(|mark| mark.subscript().is_some())) {
                context.remarks.note_on(
                    &factor.extent(),
                    "is read as a total derivative; give a constant a plain name such as D1",
                );
            }
            partial(Factor { base: Base::Hole, ..factor }, row, context)
        }
        Base::Name(name, lettering) => word(name.name(), lettering, factor, row, context),
        _ => Ok(factor),
    }
}

/// `D_+`, `\delta_x^2` or `\mu_t` before an operand.
fn is_difference(factor: &Factor, row: &Row, context: &ParseContext) -> bool {
    let name = if matches!(factor.base, Base::Nabla) { Some("nabla") } else { factor.name().map(Symbol::name) };
    let label = factor.marks.iter().find_map(|mark| mark.subscript()).map(|lowered| lowered.text.name());
    let has_operand = row.beside(0).is_some_and(|next| !next.marks.is_empty() || next.group().is_some());
    has_operand
        && match (name.filter(|name| !context.is_known(name)), label) {
            (Some("D" | "delta" | "Delta" | "nabla"), Some(label)) => {
                label.chars().all(|c| "+-0txyzhijkmn ".contains(c))
            }
            (Some("D0"), _) => true,
            (Some("mu"), Some(label)) => label.chars().all(|c| "+-txyzijmn".contains(c)),
            (Some("delta" | "Delta" | "nabla"), None) => !factor.marks.is_empty(),
            _ => false,
        }
}

/// `D_x` before an operand, perhaps with a coefficient, as in `aD_x^3 u`.
fn is_total(name: &str, factor: &Factor, row: &Row, context: &ParseContext) -> bool {
    let Some(subscript) = factor.marks.first().and_then(|mark| mark.subscript()) else { return false };
    let has_operand = factor.marks[1..].iter().all(|mark| mark.exponent().is_some())
        && row.beside(0).is_some_and(|next| next.name().is_some() || next.group().is_some());
    let is_named = name == "D" || name.len() == 2 && name.ends_with('D') && !context.is_known(name);
    is_named
        && match subscript.text.name().split_at_checked(1) {
            Some((axis, "")) => Axis::usual(axis).is_some() && has_operand,
            Some((axis, "u" | "v" | "w")) => Axis::usual(axis).is_some() && !subscript.is_braced,
            _ => false,
        }
}

/// `\partial_x^3`, with the power as part of the subscript. TeX lowers one letter, so `\partial_tu` holds its operand.
fn partial(mut factor: Factor, row: &mut Row, context: &ParseContext) -> Parsed<Factor> {
    let Some(place) = factor.label_place() else { return Ok(factor) };
    if let Some(text) =
        factor.marks[place].subscript().filter(|subscript| !subscript.is_braced).map(|subscript| subscript.text.name())
    {
        let axes =
            text.len() - text.trim_start_matches(|c: char| c.is_ascii_digit() || context.is_axis(&c.to_string())).len();
        let (kept, rest) = text.split_at(axes.max(1));
        let is_one_name =
            is_greek(text) || context.lexicon.axes.iter().any(|axis| axis.len() > 1 && text.contains(axis));
        let is_last = row.beside(0).is_none_or(|next| next.group().is_some());
        // In a vector field, `\partial_qbar` is the direction of an unknown.
        let is_direction = row.beside(0).is_none() && context.lexicon.unknowns.contains(text);
        if !is_one_name
            && !is_direction
            && rest.starts_with(char::is_alphabetic)
            && !rest.starts_with(kept)
            && (axes > 0 || is_last)
        {
            factor.split_subscript(place, kept.len()).into_iter().for_each(|operand| row.put_back(operand));
        }
    }
    let Some(raised) = factor.marks.iter().position(|mark| mark.exponent().is_some()) else { return Ok(factor) };
    let (span, power) = (factor.extent(), factor.marks.remove(raised));
    let mut exponent = power.items()[0].bare().clone();
    let is_inverse = std::mem::take(&mut exponent.terms[0].is_negative);
    let Some(power) = order(&exponent)? else {
        let fix = r"give a whole one, as in \partial_x^3 u or \partial_x^{-1} u";
        return context.remarks.refuse(&span, &format!("is nonlocal, as its power is no whole number; {fix}"));
    };
    for mark in &mut factor.marks {
        if let MarkKind::Subscript(subscript) = &mut mark.kind {
            subscript.power = Some(power).filter(|power| !is_inverse || *power != 1);
            (subscript.is_inverse, mark.span) = (is_inverse, span.clone());
        }
    }
    Ok(factor)
}

fn is_position(subscript: &Subscript) -> bool {
    subscript.label().is_some_and(|label| ["x", "vecx"].contains(&label.as_str()))
}

/// `\nabla_x` is the gradient in all of space.
fn in_all_space(mut nabla: Factor, context: &ParseContext) -> Parsed<Factor> {
    let Some(place) = nabla.label_place() else { return Ok(nabla) };
    let (span, subscript) = (nabla.extent(), nabla.marks.remove(place));
    if subscript.subscript().is_none_or(|lowered| !is_position(lowered)) {
        let problem = "acts in only some of the variables; write out its derivatives, as in u_xx + u_yy";
        return context.remarks.refuse(&span, problem);
    }
    context.remarks.note_on(&span, "is read as acting in all the space variables");
    Ok(nabla)
}

/// `\nabla^2`, under any power that the factor has.
fn laplacian(factor: Factor, context: &ParseContext) -> Parsed<Factor> {
    let nabla = in_all_space(Factor { base: Base::Nabla, ..factor }, context)?;
    let two = Formula::of(vec![Factor::new(Base::Number("2".into()), nabla.span.clone())]);
    let square = Factor::new(Base::Nabla, nabla.span.clone()).marked(MarkKind::Power(two));
    Ok(Factor { base: Base::Group(Bracket::Unseen, vec![Formula::of(vec![square])]), ..nabla })
}

/// `\Delta` is the Laplacian, a constant, or part of a step such as `\Delta x`.
fn delta(factor: Factor, row: &mut Row, context: &ParseContext) -> Parsed<Factor> {
    let remarks = context.remarks;
    let axis = row.beside(0).and_then(Factor::word).filter(|word| context.is_axis(word) && factor.marks.is_empty());
    if let Some(axis) = axis.filter(|_| remarks.follows(2, &factor.span))
        && let Some(step) = row.next()
    {
        let (name, span) = (Symbol::new(&format!("Delta{axis}")), hull(&factor.span, &step.span));
        remarks.note_on(&span, &format!("is read as a constant `{name}`"));
        return Ok(Factor { base: Base::Name(name, Lettering::Upright), span, ..step });
    }
    let subscript = factor.marks.iter().find_map(|mark| mark.subscript());
    let is_labelled =
        subscript.is_some_and(|lowered| !is_position(lowered) && !["h", "\\perp "].contains(&lowered.text.name()));
    let (before, after) =
        (remarks.written(&(0..factor.span.start)), remarks.written(&(factor.extent().end..remarks.text().len())));
    let is_starred = before.trim_end().ends_with('*') || after.trim_start().starts_with('*');
    // In `(1 - \Delta) u` the operand follows the bracket.
    let is_bracketed = !is_starred && is_inside_brackets(after);
    let acts = row.beside(0).is_some() || is_bracketed && !context.lexicon.axes.is_empty();
    if is_labelled || !acts || !remarks.follows(2, &factor.span) {
        if is_bracketed && !is_labelled {
            remarks.note_on(&factor.span, "is read as a constant; after `space x, y` it is the Laplacian");
        }
        return Ok(factor);
    }
    remarks.note_on(&factor.span, "is read as the Laplacian; `param Delta` makes it a constant");
    laplacian(factor, context)
}

/// Whether the text soon closes a bracket that it did not open.
fn is_inside_brackets(after: &str) -> bool {
    const REACH: usize = 400;
    let step = |c: char| i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
    let mut depth = 0;
    after.chars().take(REACH).any(|c| {
        depth += step(c);
        depth < 0
    })
}

/// `div`, `grad`, `curl` and `laplacian` with no bracket after them, or set as operators.
fn word(name: &str, lettering: Lettering, factor: Factor, row: &mut Row, context: &ParseContext) -> Parsed<Factor> {
    let joint = match name {
        "div" => Joint::Dot,
        "curl" => Joint::Cross,
        "rot" if lettering != Lettering::Word => Joint::Cross,
        "grad" | "laplacian" => Joint::Beside,
        _ => return Ok(factor),
    };
    let is_call = lettering == Lettering::Word && row.beside(0).is_some_and(|next| next.group().is_some());
    if is_call || context.is_known(name) || row.beside(0).is_none() || !context.remarks.follows(2, &factor.span) {
        return Ok(factor);
    }
    row.next().into_iter().for_each(|operand| row.put_back(Factor { joint, ..operand }));
    if name == "laplacian" {
        laplacian(factor, context)
    } else {
        in_all_space(Factor { base: Base::Nabla, ..factor }, context)
    }
}
