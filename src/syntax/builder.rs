//! From the pairs of the grammar to a `Formula`. Each part keeps the place where it was typed.

use std::iter::Peekable;

use pest::iterators::Pairs;

use super::builtins::is_built_in;
use super::characters::symbol;
use super::fault::{Fault, Parsed, Span};
use super::forms;
use super::formula::{Base, Bracket, Callee, Factor, Formula, Joint, Lettering, Mark, MarkKind, Term, extent, hull};
use super::grammar::{Pair, Rule, next};
use super::lexicon::ParseContext;
use super::notation::Notation;
use super::paste::Rewritten;
use super::subscript::Subscript;
use crate::algebra::Symbol;
use crate::runtime::work::heed_stop;

type Parts<'p> = Peekable<Pairs<'p, Rule>>;

pub struct Builder<'a> {
    pub context: ParseContext<'a>,
    /// The text that the grammar saw.
    pub source: &'a Rewritten,
}

fn is_mark(pair: &Pair) -> bool {
    matches!(pair.as_rule(), Rule::subscript | Rule::power | Rule::star | Rule::primes | Rule::method)
}

/// The time to read a long formula goes mostly into memory, so its lists have no spare room.
fn all<T>(parts: Pairs<Rule>, read: impl Fn(Pair) -> Parsed<T>) -> Parsed<Vec<T>> {
    let mut items = Vec::with_capacity(parts.len());
    parts.into_iter().try_for_each(|part| read(part).map(|item| items.push(item))).map(|()| items)
}

impl Builder<'_> {
    pub fn span(&self, pair: &Pair) -> Span {
        let start = pair.as_span().start();
        self.source.typed(&(start..start + pair.as_str().trim_end().len()))
    }

    /// A sum, an equation, or Maple's `x$3`.
    pub fn formula(&self, pair: Pair) -> Parsed<Formula> {
        let (rule, span, mut parts) = (pair.as_rule(), self.span(&pair), pair.into_inner());
        let base = match rule {
            Rule::sum => return Ok(Formula { terms: all(parts, |part| self.term(part))?, span }),
            Rule::equation if parts.len() == 1 => return self.formula(next(&mut parts)?),
            Rule::equation => Base::Equation(self.formulas(parts)?),
            Rule::repeat => Base::Group(Bracket::Braces, self.formulas(parts)?),
            _ => return Err(Fault::at(&span, "expected a formula here")),
        };
        Ok(Formula::of(vec![Factor::new(base, span)]))
    }

    fn formulas(&self, parts: Pairs<Rule>) -> Parsed<Vec<Formula>> {
        let item = |part: Pair| match part.as_rule() {
            Rule::sum | Rule::equation | Rule::repeat => self.formula(part),
            _ => Ok(Formula::of(vec![self.primary(part)?])),
        };
        all(parts, item)
    }

    fn term(&self, pair: Pair) -> Parsed<Term> {
        let parts = pair.into_inner();
        let mut row = Vec::<Factor>::with_capacity(parts.clone().filter(|part| !is_mark(part)).count());
        let (mut parts, mut is_negative) = (parts.peekable(), false);
        let (mut joint, mut end) = (Some(Joint::Times), 0);
        while let Some(part) = parts.next() {
            match part.as_rule() {
                Rule::minus => is_negative = !is_negative,
                Rule::over => joint = Some(Joint::Over),
                Rule::dot => joint = Some(Joint::Dot),
                Rule::cross => joint = Some(Joint::Cross),
                Rule::outer => joint = Some(Joint::Outer),
                _ => {
                    let gap = joint.is_none().then(|| &self.source.text[end..part.as_span().start()]);
                    let (mut factor, factor_end) = self.factor(part, &mut parts)?;
                    // A `*` makes no pair, as most of a long formula would be those.
                    let is_starred = gap.is_some_and(|gap| gap.contains('*'));
                    factor.joint = joint.take().unwrap_or(if is_starred { Joint::Times } else { Joint::Beside });
                    factor.is_spaced = gap.is_some_and(|gap| !gap.is_empty());
                    if let Some((last, gap)) = row.last().zip(gap) {
                        self.doubt_gap(last, gap, &factor)?;
                    }
                    row.push(factor);
                    end = factor_end;
                }
            }
        }
        heed_stop(row.len());
        Ok(Term { is_negative, factors: forms::read(row, &self.context)? })
    }

    /// What is set apart from a formula is no factor of it, and the star in `q* - q` is no product.
    fn doubt_gap(&self, left: &Factor, gap: &str, right: &Factor) -> Parsed<()> {
        let remarks = self.context.remarks;
        if ["* + ", "* - "].contains(&gap) {
            let problem = "has a star before a sign; write q^* for a conjugate, or q*(-u) for a product";
            return remarks.doubt_on(&hull(&left.extent(), &right.extent()), problem);
        } else if gap.contains('*') || !gap.contains('\\') {
            return Ok(());
        }
        let gap = left.extent().end..right.span.start;
        let problem = match right.group() {
            Some((Bracket::Round, _)) => "is set apart, as the label of an equation is; leave it out",
            _ => "is set apart by a wide space; put a comma between equations",
        };
        let product = remarks.corrected(&gap, "*");
        remarks.doubt_on(&right.extent(), &format!("{problem}, or write {product} for a product"))
    }

    /// A base with its marks, and where they end in the text that the grammar saw.
    fn factor(&self, first: Pair, parts: &mut Parts) -> Parsed<(Factor, usize)> {
        let mut end = first.as_span().end();
        let mut factor = self.primary(first)?;
        while let Some(part) = parts.next_if(is_mark) {
            factor.marks.reserve_exact(1);
            end = part.as_span().start() + part.as_str().trim_end().len();
            match part.as_rule() {
                Rule::power => {
                    let power = self.power(&factor, part, parts, &mut end)?;
                    factor.marks.push(power);
                }
                _ => self.attach(part, &mut factor)?,
            }
        }
        factor.join_number();
        Ok((factor, end))
    }

    fn attach(&self, pair: Pair, factor: &mut Factor) -> Parsed<()> {
        let span = self.span(&pair);
        let kind = match pair.as_rule() {
            Rule::subscript => MarkKind::Subscript(subscript(pair)?),
            Rule::star => MarkKind::Conjugate,
            Rule::primes => MarkKind::Primes(u32::try_from(pair.as_str().len()).unwrap_or(u32::MAX)),
            _ => {
                let mut parts = pair.into_inner();
                let name = next(&mut parts)?.as_str();
                let arguments = parts.next().map(|round| self.formulas(round.into_inner())).transpose()?;
                factor.marks.extend(forms::method(name, arguments, &span, &self.context)?);
                return Ok(());
            }
        };
        factor.marks.push(Mark { kind, span });
        Ok(())
    }

    /// A power. In a program, what follows the exponent belongs to it, as in `u^a_1` and `E^u[x, t]`. In LaTeX and on a
    /// lattice a subscript sits on the base instead, except in `e^u_n`.
    fn power(&self, base: &Factor, pair: Pair, parts: &mut Parts, end: &mut usize) -> Parsed<Mark> {
        let (start, mut row, mut is_negative) = (self.span(&pair), Vec::with_capacity(1), false);
        for part in pair.into_inner() {
            match part.as_rule() {
                Rule::minus => is_negative = !is_negative,
                _ => row.push(self.primary(part)?),
            }
        }
        let (context, name) = (&self.context, row[0].name().map(Symbol::name));
        let is_lattice = context.sets_sites() || context.lexicon.is_lattice && !context.sets_system();
        let is_exponential = base.name().is_some_and(|name| name.name() == "e");
        let takes_marks = name.is_some() && (!context.is_latex() && !is_lattice || is_exponential)
            || row[0].word().is_some_and(|word| word.len() > 1);
        let (remarks, notation) = (context.remarks, context.remarks.notation);
        let is_call = |bracket: &Pair| {
            let is_sum = bracket.as_str().contains(['+', '-']);
            notation.is_program() && notation != Notation::Mathematica && !is_sum && remarks.follows(3, &start)
        };
        // Variables, a site, or the orders of a function.
        let is_address = |bracket: &Pair| {
            let mut words = bracket.as_str().split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
            let is_sum = bracket.as_str().contains(['+', '-', '*', '^']) && !bracket.as_str().contains('n');
            !is_sum && words.all(|word| word == "n" || context.is_axis(word))
        };
        let takes = |part: &Pair, end: usize| match part.as_rule() {
            Rule::round | Rule::square | Rule::braces
                if name.is_some_and(|name| name.len() > 1 && is_built_in(name)) =>
            {
                true
            }
            _ if part.as_span().start() > end => false,
            Rule::square => {
                name.is_some() && !context.is_latex() && (notation == Notation::Mathematica || is_address(part))
            }
            Rule::round if name.is_some() && is_call(part) => true,
            Rule::round => takes_marks && part.clone().into_inner().all(|item| context.is_axis(item.as_str().trim())),
            rule => takes_marks && rule != Rule::power && is_mark(part),
        };
        while let Some(part) = parts.next_if(|part| takes(part, *end)) {
            *end = part.as_span().end();
            match row.last_mut().filter(|_| is_mark(&part)) {
                Some(last) => self.attach(part, last)?,
                None => row.push(self.primary(part)?),
            }
        }
        row[0].join_number();
        let span = hull(&start, &extent(&row));
        let mut exponent = Formula::of(forms::read(row, context)?);
        exponent.terms[0].is_negative = is_negative;
        Ok(Mark { kind: MarkKind::Power(exponent), span })
    }

    fn primary(&self, pair: Pair) -> Parsed<Factor> {
        let (rule, span, text) = (pair.as_rule(), self.span(&pair), pair.as_str());
        let name = |text: &str, lettering| Ok::<_, Fault>(Base::Name(symbol(text, &span)?, lettering));
        let base = match rule {
            Rule::word => name(text, Lettering::Word)?,
            Rule::number | Rule::count => return forms::number(text, span, &self.context),
            Rule::upright => name(next(&mut pair.into_inner())?.as_str(), Lettering::Upright)?,
            Rule::macro_name => match &text[1..] {
                "partial" => Base::Hole,
                "nabla" => Base::Nabla,
                "Box" => Base::WaveOperator,
                other => name(other, Lettering::Macro)?,
            },
            Rule::round => Base::Group(Bracket::Round, self.formulas(pair.into_inner())?),
            Rule::square => Base::Group(Bracket::Square, self.formulas(pair.into_inner())?),
            Rule::curly => Base::Group(Bracket::Curly, self.formulas(pair.into_inner())?),
            Rule::braces => Base::Group(Bracket::Braces, self.formulas(pair.into_inner())?),
            Rule::modulus => Base::Call(Callee::Abs, self.formulas(pair.into_inner())?),
            Rule::root => return forms::translated("b^(1/a)", self.formulas(pair.into_inner())?, &span, &self.context),
            Rule::fraction => {
                let mut parts = pair.into_inner();
                let halves = [self.primary(next(&mut parts)?)?, self.primary(next(&mut parts)?)?];
                return forms::fraction(halves, span, &self.context);
            }
            _ => {
                let mut parts = pair.into_inner();
                let (accent, items) = (next(&mut parts)?.as_str(), self.formulas(next(&mut parts)?.into_inner())?);
                return Ok(forms::accented(accent, items, span));
            }
        };
        Ok(Factor::new(base, span))
    }

    /// The name in a declaration or a binding. Every subscript is part of it.
    pub fn declared_name(&self, pair: Pair) -> Parsed<Symbol> {
        let (context, span, mut parts) = (&self.context, self.span(&pair), pair.into_inner());
        let not_plain = || Fault::at(&span, "expected a plain name here, such as u, c1 or c_s");
        let mut factor = self.primary(next(&mut parts)?)?;
        for part in parts {
            let quoted = context.remarks.quoted(&span);
            match (part.as_rule(), context.command) {
                (Rule::subscript, _) => self.attach(part, &mut factor)?,
                (_, "var") => {
                    let reason = "an unknown depends on all the variables";
                    context.remarks.note(format!("The arguments of {quoted} are not kept: {reason}."));
                }
                (_, "let") if part.clone().into_inner().all(|item| context.is_axis(item.as_str())) => {}
                (_, "let") => {
                    return Err(Fault::at(&span, "`let` binds a plain name; `assume` gives a function a formula"));
                }
                _ => {
                    let fix = "give its name alone, or declare it with `function`";
                    context
                        .remarks
                        .doubt(&span, &format!("{quoted} is a function, but a constant is needed here; {fix}"))?;
                }
            }
        }
        factor.join_number();
        let name = factor.name().ok_or_else(not_plain)?;
        match &factor.marks[..] {
            [] => Ok(name),
            [only] => {
                let label = only.subscript().and_then(Subscript::label).ok_or_else(not_plain)?;
                let is_derivative = label.chars().all(|c| c.is_ascii_digit() || context.is_axis(&c.to_string()));
                if is_derivative || context.is_axis(&label) {
                    Err(not_plain())
                } else {
                    symbol(&format!("{name}_{label}"), &span)
                }
            }
            _ => Err(not_plain()),
        }
    }
}

fn subscript(pair: Pair) -> Parsed<Subscript> {
    let inner = next(&mut pair.into_inner())?;
    if inner.as_rule() == Rule::run {
        return Ok(Subscript { is_braced: false, ..Subscript::braced(inner.as_str()) });
    }
    let spelt = |part: Pair| {
        let name = part.as_str().replace("mathrm", "").replace(['\\', '{', '}', '_'], "");
        let is_letters = part.as_rule() == Rule::character || name.trim_matches(['x', 'y', 'z', 't']).is_empty();
        if is_letters { name } else { format!("\\{name} ") }
    };
    Ok(Subscript::braced(inner.into_inner().map(spelt).collect::<String>().trim_start()))
}
