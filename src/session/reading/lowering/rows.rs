//! A row of factors as a product. An operator takes its operand here, and neighbours that may mean something else than
//! a product are refused or noted.

use itertools::Itertools;

use super::{Piece, brackets, marks, value};
use crate::session::reading::premises::{is_step, is_word};
use crate::session::reading::roles::{Role, Roles};
use crate::session::reading::tree::{Node, Shape};
use crate::syntax::formula::{Base, Bracket, Factor, Mark, MarkKind, hull};
use crate::syntax::{Callee, Fault, Formula, Joint, Notation, PHRASES, Parsed, Span};

impl Piece<'_> {
    /// Whether it is `\partial_x` or `\sin`, which act on what follows.
    fn is_operator(&self) -> bool {
        self.is_derivative() || matches!(self.factor.base, Base::Prefix(_))
    }

    fn is_derivative(&self) -> bool {
        matches!(self.factor.base, Base::Hole) && !self.marks.is_empty() && self.marks.iter().all(Mark::differentiates)
    }

    fn is_number(&self) -> bool {
        matches!(self.factor.base, Base::Number(_))
    }

    fn is_numeric_fraction(&self) -> bool {
        let Some((Bracket::Fraction, [quotient])) = self.factor.group() else { return false };
        let is_whole = |half: &Factor| matches!(half.base.items(), [only] if only.as_digits().is_some());
        quotient.terms[0].factors.iter().all(is_whole)
    }

    fn is_bracketed(&self) -> bool {
        self.bracket().is_some() || matches!(self.factor.group(), Some((Bracket::Braces, _)))
    }
}

fn extent(pieces: &[Piece]) -> Span {
    hull(&pieces[0].extent(), &pieces[pieces.len() - 1].extent())
}

pub fn product(pieces: &[Piece], roles: &Roles) -> Parsed<Node> {
    let is_beside = |place: &usize| pieces[*place].joint == Joint::Beside && !pieces[place - 1].is_operator();
    for place in (1..pieces.len()).filter(is_beside) {
        check_neighbours(&pieces[..place], &pieces[place..], roles)?;
    }
    let (mut factors, mut rest) = (Vec::with_capacity(pieces.len()), pieces);
    while let Some(first) = rest.first() {
        let acts = |(piece, next): &(&Piece, &Piece)| piece.is_operator() && next.joint == Joint::Beside;
        let (operators, after) = rest.split_at(rest.iter().tuple_windows().take_while(acts).count());
        let (operand, later) = after.split_at(operators.last().map_or(1, |last| operand_length(last, after, roles)));
        let node =
            if operators.is_empty() { value(first, roles)? } else { operated(operators, operand, later, roles)? };
        if let (Joint::Over, Some((_, above)), Some(next)) = (first.joint, factors.last(), later.first()) {
            note_divisor(above, &node, next, roles);
        }
        let is_crossed = |(_, left): &(Joint, Node)| left.as_name().is_some_and(|name| roles.is_unknown(name));
        if first.joint == Joint::Cross
            && !roles.uses.has_vectors
            && roles.premises.state.vectors.is_empty()
            && factors.last().is_some_and(is_crossed)
        {
            roles
                .remarks
                .note("Between names that are not bold or declared by `vector`, a cross multiplies scalars.".into());
        }
        factors.push((first.joint, node));
        rest = later;
    }
    match <[_; 1]>::try_from(factors) {
        Ok([(_, only)]) => Ok(only),
        Err(factors) => Node::new(Shape::Product(factors), extent(pieces)),
    }
}

/// For `a/b c`, which is read from left to right though papers seldom mean that. `1/2 u` is plain enough.
fn note_divisor(above: &Node, below: &Node, next: &Piece, roles: &Roles) {
    let (remarks, is_number) = (roles.remarks, |node: &Node| matches!(node.shape, Shape::Number(_)));
    let is_plain =
        is_number(above) && is_number(below) && next.factor.is_spaced || remarks.notation == Notation::Mathematica;
    if next.joint == Joint::Beside && !is_plain {
        let [whole, below, next] =
            [&hull(&above.span, &next.extent()), &below.span, &next.extent()].map(|span| remarks.quoted(span));
        remarks.note(format!("In {whole} only {below} divides, and {next} multiplies; brackets make both divide."));
    }
}

/// How many pieces an operator takes. A function takes a rate with its variable, as in `\sin 2u` and `\cos \omega t`.
fn operand_length(operator: &Piece, rest: &[Piece], roles: &Roles) -> usize {
    let role = |piece: &Piece| piece.factor.name().map(|name| roles.role(name));
    let is_constant = |piece: &&Piece| {
        piece.marks.is_empty() && (piece.is_number() || matches!(role(piece), Some(Role::Constant | Role::Pi)))
    };
    let run = &rest[..1 + rest[1..].iter().take(6).take_while(|next| next.joint == Joint::Beside).count()];
    let constants = run.iter().take_while(is_constant).count();
    match (run.get(constants).and_then(role), run.get(1).and_then(role)) {
        _ if operator.is_derivative() || constants == 0 => 1,
        (Some(Role::Variable(_)), _) if constants > 1 || !run[0].is_number() => {
            roles.remarks.note_on(&extent(&run[..=constants]), "is read as the argument of the function before it");
            constants + 1
        }
        (_, Some(_)) if run[0].is_number() => 2,
        _ => 1,
    }
}

/// The operand under its operators. `later` is the rest of the row.
fn operated(operators: &[Piece], operand: &[Piece], later: &[Piece], roles: &Roles) -> Parsed<Node> {
    let (remarks, span) = (roles.remarks, hull(&operators[0].extent(), &extent(operand)));
    let mut node = product(operand, roles)?;
    if !node.is_operator() {
        check_reach(&operators[0], operand, later, &span, roles)?;
    }
    for operator in operators.iter().rev() {
        if let Base::Prefix(callee) = operator.factor.base {
            if callee == Callee::Sqrt && operand.len() > 1 {
                remarks.doubt(&span, "it is unclear how far this root reaches; write sqrt(4)*u or sqrt(4*u)")?;
            }
            let is_enclosed = operand[0].is_bracketed() || matches!(operand[0].factor.base, Base::Call(Callee::Abs, _));
            if is_enclosed && operand[0].marks.first().is_some_and(|mark| mark.subscript().is_some()) {
                remarks
                    .doubt(&span, "it is unclear what this subscript applies to; write (sin(u)^2)_x or sin(u_x)^2")?;
            }
            let is_power = |mark: &Mark| mark.exponent().is_some() && !remarks.written(&mark.span).contains('-');
            if !operator.marks.iter().all(is_power) {
                let problem = r"only a power can stand on a function, as in \sin^2 u; write a base as log(u)/log(b)";
                return Err(Fault::at(&operator.extent(), problem));
            }
            node = Node::new(Shape::Call(callee, vec![node]), operator.factor.span.start..span.end)?;
        }
        node = marks::applied(node, operator, operator.marks.iter(), roles)?;
    }
    Ok(node)
}

/// An operator before its operand takes one factor.
fn check_reach(operator: &Piece, operand: &[Piece], later: &[Piece], span: &Span, roles: &Roles) -> Parsed<()> {
    let (remarks, first) = (roles.remarks, &operand[0]);
    let (is_function, is_bracketed) = (!operator.is_derivative(), first.is_bracketed());
    if is_bracketed && first.marks.first().is_some_and(|mark| mark.exponent().is_some()) {
        let fix = "add brackets, as in (\\partial_x u)^2 or \\partial_x(u^2)";
        return Err(Fault::at(span, format!("it is unclear whether the power or the operator comes first; {fix}")));
    }
    let Some(next) = later.first() else { return Ok(()) };
    let unclear = |reach: &Span| {
        let bracketed = |part: &Span| remarks.corrected(part, &format!("({})", remarks.written(part)));
        let [near, far] = [&extent(operand), reach].map(bracketed);
        format!("it is unclear how far this operator reaches; add brackets, as in {near} or {far}")
    };
    let reach = hull(&first.extent(), &next.extent());
    let is_operated = next.is_operator()
        || matches!(next.factor.base, Base::Call(..) | Base::Nabla)
        || next.factor.name().is_some_and(|name| roles.role(name) == Role::Euler)
        || next.marks.iter().any(|mark| matches!(mark.kind, MarkKind::Conjugate)) && next.factor.name().is_some();
    // In `\sin\theta \dot\phi` and `\cos u u_x` the derivative is hardly part of the angle.
    let is_rate = is_function && next.marks.iter().any(Mark::differentiates);
    if next.joint == Joint::Beside && !is_bracketed && !is_operated && !is_rate {
        return Err(Fault::at(&hull(span, &reach), unclear(&reach)));
    }
    let is_fraction = next.joint == Joint::Beside && matches!(first.factor.group(), Some((Bracket::Fraction, _)));
    if !is_function && !is_bracketed && (is_fraction || !first.has_name(&|_| true)) {
        return remarks.doubt(span, &unclear(&reach));
    }
    let is_plain = match next.joint {
        Joint::Over if is_function => is_bracketed,
        Joint::Over => next.is_number(),
        Joint::Beside => is_function && (is_operated || is_bracketed) || !is_bracketed && next.is_derivative(),
        _ => is_function || is_bracketed,
    };
    if !is_plain {
        remarks.note_on(span, "is all that its operator acts on; it does not reach what follows");
    }
    Ok(())
}

/// Papers write function values, differentials, labels and prose in the same way as products, so two pieces side by
/// side are a product only if they are none of those.
fn check_neighbours(before: &[Piece], after: &[Piece], roles: &Roles) -> Parsed<()> {
    let (left, right, remarks) = (&before[before.len() - 1], &after[0], roles.remarks);
    let (both, gap) = (hull(&left.extent(), &right.extent()), left.extent().end..right.factor.span.start);
    let is_new = |piece: &Piece, text: &str| {
        piece.factor.name().is_some_and(|name| name.name() == text && !roles.is_known(name))
    };
    let holds_unknown = |piece: &Piece| piece.has_name(&|name| roles.is_varying(name));
    let allows_number = match remarks.notation {
        Notation::Mathematica => true,
        Notation::Latex => {
            after.get(1).is_some_and(|next| next.joint == Joint::Beside) && !(left.is_number() && left.marks.is_empty())
        }
        _ => false,
    };
    if right.is_number() && !allows_number {
        let fix =
            format!("write {} for a product, `^` for a power, or join it to the name", remarks.corrected(&gap, "*"));
        return Err(Fault::at(&both, format!("a number follows a factor with no operator; {fix}")));
    }
    if left.is_number() && left.marks.is_empty() && right.is_numeric_fraction() {
        let [whole, part] = [left, right].map(|piece| remarks.written(&piece.extent()));
        let fix = format!("write {} for a mixed number", remarks.corrected(&both, &format!("({whole} + {part})")));
        match remarks.written(&right.factor.span).is_ascii() {
            true => remarks.note_on(&both, &format!("is read as a product; {fix}")),
            false => remarks.doubt_on(&both, &format!("is ambiguous; {fix}, or {whole}*{part} for a product"))?,
        }
    }
    if is_new(left, "Delta") && left.marks.is_empty() {
        let fix = "write the Laplacian as \\Delta u or laplacian(u), or put a `*` after a parameter of this name";
        remarks.doubt(&both, &format!("`Delta` is ambiguous here; {fix}"))?;
    }
    let closes_integral = after.len() == 1 && right.marks.is_empty() && is_new(left, "d");
    let axis = right.factor.name().and_then(|name| roles.axis(name));
    if let Some(axis) = axis.filter(|_| closes_integral && before.iter().any(holds_unknown)) {
        remarks
            .doubt_on(&both, &format!("looks like a differential; leave it out, or write d*{axis} for a product"))?;
    }
    let raised = left.marks.last().and_then(Mark::exponent).and_then(Formula::factor).filter(|it| it.marks.is_empty());
    if right.bracket().is_some() && raised.and_then(Factor::name).is_some_and(|it| roles.role(it) == Role::Function) {
        remarks
            .doubt(&both, "it is unclear how far this exponent reaches; write u^(f(u)), or u^f*(...) for a product")?;
    }
    match right.bracket() {
        Some(items) => brackets::check(left, right, items, after.len() == 1, roles)?,
        None => [left, right].into_iter().try_for_each(|piece| check_word(piece, roles))?,
    }
    // In `= 0 (A)` the label would vanish without a trace.
    if matches!(&left.factor.base, Base::Number(digits) if digits == "0") && !holds_unknown(right) {
        let fix = format!("write {} if it is a label or a remark", remarks.corrected(&right.extent(), ""));
        remarks.doubt_on(&right.extent(), &format!("would be multiplied by the 0 before it; {fix}"))?;
    }
    Ok(())
}

/// A new name of several letters may be prose or an operator.
fn check_word(piece: &Piece, roles: &Roles) -> Parsed<()> {
    let remarks = roles.remarks;
    let is_new = |name: &_| roles.role(*name) == Role::Constant && !roles.is_known(*name) && is_word(name.name());
    match piece.factor.name().filter(is_new) {
        Some(word) if PHRASES.contains(&word.name()) => {
            let fix = format!("remove it and what belongs to it, or declare `param {word}` if it is a factor");
            remarks.doubt(&piece.factor.span, &format!("the word `{word}` has no meaning here; {fix}"))?;
        }
        Some(word) if roles.premises.is_on_scheme() && is_step(word) => {}
        Some(word) if remarks.notation != Notation::Mathematica => {
            remarks.note(format!("`{word}` is read as one constant, and as a factor."))
        }
        _ => {}
    }
    Ok(())
}
