//! How a statement uses its names. This is the evidence for every decision on them, and it decides nothing itself.

mod evidence;

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashSet;

pub use self::evidence::{Argument, By, Call, Derivative, Placement, Use};
use crate::algebra::Symbol;
use crate::jet::{Axis, Function, Grid};
use crate::runtime::work::heed_stop;
use crate::syntax::formula::{Base, Bracket, Factor, Lettering, Mark, MarkKind, Style, extent};
use crate::syntax::{Callee, Formula, Joint, Span, VectorOperator};

/// The arguments of a call are kept up to this length, so that a bare `f` can stand for `f(u)`.
const LONGEST_ARGUMENTS: usize = 200;

/// A longer expression that is differentiated.
#[derive(Debug)]
pub struct Compound {
    pub names: Vec<Symbol>,
    pub derivatives: Vec<Derivative>,
    pub span: Span,
}

#[derive(Debug, Default)]
pub struct Uses {
    pub names: BTreeMap<Symbol, Use>,
    pub compounds: Vec<Compound>,
    /// The grid of its sites, if it has any shift.
    pub grid: Option<Grid>,
    /// Whether it has a conjugate, a modulus or an exponential, as complex formulas do.
    pub looks_complex: bool,
    /// Whether it has `\nabla`, a bold name or a function of vectors, and whether it has a cross product, or a
    /// gradient, a divergence or a curl.
    pub has_vectors: bool,
    pub has_cross: bool,
    pub has_direction: bool,
    /// The names so far within the compounds that are open, and how many those are.
    within: Vec<Symbol>,
    depth: usize,
    seen_derivatives: FxHashSet<(Symbol, Derivative)>,
    seen_calls: FxHashSet<(Symbol, Call)>,
}

const IN_SPACE: Derivative = Derivative::new(By::Space, 1, Style::Operator);

/// The place of the bracket that may hold the arguments of a name. One after a site is a factor, and so is one after
/// `u^p`, unless it is a list.
pub fn argument_place(factor: &Factor) -> Option<usize> {
    let place = factor.marks.iter().position(|mark| mark.bracket().is_some())?;
    let is_list = factor.marks[place].items().len() > 1;
    let ends_name = |mark: &Mark| match &mark.kind {
        MarkKind::Power(exponent) => exponent.as_digits().is_none() && !is_list,
        kind => matches!(kind, MarkKind::Site(_)),
    };
    (factor.name().is_some() && !factor.marks[..place].iter().any(ends_name)).then_some(place)
}

impl Uses {
    pub fn of<'f>(formulas: impl IntoIterator<Item = &'f Formula>) -> Uses {
        let mut uses = Uses::default();
        formulas.into_iter().for_each(|formula| _ = uses.formula(formula, &[]));
        uses
    }

    pub fn get(&self, name: &str) -> Option<&Use> {
        self.names.get(&Symbol::new(name))
    }

    /// Whether the name occurs, and its uses pass the test.
    pub fn has(&self, name: Symbol, test: impl FnOnce(&Use) -> bool) -> bool {
        self.names.get(&name).is_some_and(test)
    }

    /// Whether some derivative is written with a dot or an operator, and so with no subscript.
    pub fn has_rates(&self) -> bool {
        self.derivatives().any(|(_, rate)| rate.by == By::Time || rate.style == Style::Operator)
    }

    /// Every derivative, with the name that it belongs to unless that is a longer expression.
    pub fn derivatives(&self) -> impl Iterator<Item = (Option<Symbol>, &Derivative)> {
        let named = self.names.iter().flat_map(|(name, usage)| usage.derivatives.iter().map(|by| (Some(*name), by)));
        named.chain(self.compounds.iter().flat_map(|compound| &compound.derivatives).unique().map(|by| (None, by)))
    }

    /// Surveys a part. If derivatives act on it, its names make a compound.
    fn under<T>(&mut self, derivatives: &[Derivative], span: &Span, survey: impl FnOnce(&mut Uses) -> T) -> T {
        if derivatives.is_empty() {
            return survey(self);
        }
        let start = self.within.len();
        self.depth += 1;
        let result = survey(self);
        self.depth -= 1;
        let names = self.within.drain(start..).unique().collect_vec();
        self.within.extend(names.iter().filter(|_| self.depth > 0));
        self.compounds.push(Compound { names, derivatives: derivatives.to_vec(), span: span.clone() });
        result
    }

    /// `outer` acts on the formula. The result is the derivatives of an operator, which wait for its operand.
    fn formula(&mut self, formula: &Formula, outer: &[Derivative]) -> Vec<Derivative> {
        if let Some(only) = formula.factor() {
            return self.factor(only, outer);
        }
        let rows =
            |uses: &mut Uses| formula.terms.iter().flat_map(|term| uses.row(&term.factors)).unique().collect_vec();
        let waiting = self.under(outer, &formula.span, rows);
        // One operator before another shares its operand.
        let is_composed = !waiting.is_empty() && !outer.is_empty() && self.compounds.pop().is_some();
        waiting.into_iter().chain(outer.iter().copied().filter(|_| is_composed)).unique().collect()
    }

    fn row(&mut self, row: &[Factor]) -> Vec<Derivative> {
        heed_stop(row.len());
        let (mut waiting, mut place) = (Vec::new(), 0);
        while let Some(factor) = row.get(place) {
            place += 1;
            if factor.joint == Joint::Over {
                self.factor(factor, &[]);
                continue;
            }
            let outer = std::mem::take(&mut waiting);
            // A divergence needs a vector, so in `\nabla \cdot \rho \mathbf{u}` it reaches past its first factor.
            let is_divergence = !outer.is_empty() && matches!(factor.joint, Joint::Dot | Joint::Cross);
            let beside = row[place..].iter().take_while(|next| is_divergence && next.joint == Joint::Beside).count();
            waiting = match &row[place - 1..place + beside] {
                [only] => self.factor(only, &outer),
                reached => self.under(&outer, &extent(reached), |uses| {
                    let first = uses.factor(factor, &[]);
                    reached[1..].iter().fold(first, |waiting, next| uses.factor(next, &waiting))
                }),
            };
            place += beside;
        }
        waiting
    }

    fn factor(&mut self, factor: &Factor, outer: &[Derivative]) -> Vec<Derivative> {
        self.has_cross |= factor.joint == Joint::Cross;
        if matches!(factor.base, Base::Number(_)) && factor.marks.is_empty() {
            return Vec::new();
        }
        // The marks up to a power or a bracket act on the base itself, and the others on more than that.
        let barrier = factor.marks.iter().position(|mark| mark.exponent().is_some() || mark.bracket().is_some());
        let labelled = factor.name().and(factor.label_place()).map_or(0, |label| label + 1);
        let (near, far) = factor.marks.split_at(barrier.map_or(factor.marks.len(), |place| place.max(labelled)));
        let style = if matches!(factor.base, Base::Hole) { Style::Operator } else { Style::Attached };
        let of = |marks: &[Mark]| marks.iter().filter_map(|mark| Derivative::of(mark, style)).collect_vec();
        let (mut direct, mut around) = (of(near), of(far));
        if barrier.is_some() { &mut around } else { &mut direct }.extend(outer);
        if let Some(name) = factor.name() {
            self.record(name, factor, &direct, &around, !outer.is_empty());
        }
        // In `a(u + v)_x` the subscript belongs to the bracket alone, and so it does in `f(u)_x`.
        let is_inside = outer.is_empty() && argument_place(factor).is_some_and(|place| !is_point(&factor.marks[place]));
        self.under(if is_inside { &[] } else { &around }, &factor.extent(), |uses| {
            let (waiting, mut inner_operator) = (uses.base(factor, &direct), Vec::new());
            for (place, mark) in factor.marks.iter().enumerate() {
                let is_operand = mark.bracket().is_some() && !is_point(mark);
                let after = factor.marks[place + 1..].iter().take_while(|next| is_operand && next.differentiates());
                let acting =
                    after.filter_map(|next| Derivative::of(next, style)).take(4).chain(inner_operator).collect_vec();
                inner_operator = mark.items().iter().flat_map(|item| uses.formula(item, &acting)).collect();
                uses.grid = mark.site().map(|site| site.grid).or(uses.grid);
                uses.looks_complex |= matches!(mark.kind, MarkKind::Conjugate);
            }
            [waiting, inner_operator].concat()
        })
    }

    /// A factor without regard to its marks.
    fn base(&mut self, factor: &Factor, outer: &[Derivative]) -> Vec<Derivative> {
        let operator = |inner: &[Derivative]| inner.iter().chain(outer).copied().unique().collect();
        self.has_vectors |= matches!(factor.base, Base::Nabla | Base::WaveOperator);
        self.has_direction |= matches!(factor.base, Base::Nabla) && factor.marks.is_empty();
        match &factor.base {
            Base::Hole => return operator(&[]),
            Base::Nabla => return operator(&[IN_SPACE]),
            Base::WaveOperator => return operator(&[IN_SPACE, Derivative::new(By::Time, 2, Style::Operator)]),
            Base::Group(_, items) | Base::Equation(items) => {
                return items.iter().flat_map(|item| self.formula(item, outer)).collect();
            }
            Base::Name(name, _) if self.depth > 0 => self.within.push(*name),
            Base::Name(..) | Base::Number(_) => {}
            Base::Prefix(callee) => self.looks_complex |= *callee == Callee::Function(Function::Exp),
            Base::Call(callee, items) => self.call(*callee, items, &factor.span, outer),
        }
        Vec::new()
    }

    fn call(&mut self, callee: Callee, items: &[Formula], span: &Span, outer: &[Derivative]) {
        use Callee::{Abs, Conjugate, Divergence, Euler, ImaginaryPart, Integral, RealPart, Vector};
        use VectorOperator::{Cross, Curl, Gradient, Laplacian};
        let is_in_space = matches!(callee, Divergence | Vector(Curl | Gradient | Laplacian));
        self.has_vectors |= matches!(callee, Vector(_));
        self.has_cross |= callee == Vector(Cross);
        self.has_direction |= is_in_space && callee != Vector(Laplacian);
        self.grid = self.grid.or((callee == Callee::Shift).then_some(Grid::CHAIN));
        self.looks_complex |= matches!(callee, Abs | Conjugate | Callee::Function(Function::Exp));
        let acting = [outer, if is_in_space { &[IN_SPACE] } else { &[] }].concat();
        let is_list = |only: &Formula| only.base().is_some_and(|base| base.items().len() > 1);
        match items {
            [only] if callee == Conjugate || is_in_space && !is_list(only) => _ = self.formula(only, &acting),
            _ => self.under(&acting, span, |uses| items.iter().for_each(|item| _ = uses.formula(item, &[]))),
        }
        if matches!(callee, Abs | Conjugate | Euler | ImaginaryPart | Integral | RealPart)
            && let Some(Argument::Name(name) | Argument::Value(name)) = items.last().map(Argument::of)
        {
            self.names.entry(name).or_default().is_implied = true;
        }
    }

    /// Records one use of a name. `direct` acts on the name alone, and `around` on it with its power or its bracket.
    fn record(&mut self, name: Symbol, factor: &Factor, direct: &[Derivative], around: &[Derivative], has_outer: bool) {
        let usage = self.names.entry(name).or_insert_with(|| Use { span: factor.span.clone(), ..Use::default() });
        let (marks, call) = (&factor.marks, argument_place(factor));
        let has = |test: fn(&MarkKind) -> bool| marks.iter().any(|mark| test(&mark.kind));
        let is_axes = |text: Symbol| text.name().trim_matches(['x', 'y', 'z', 't']).is_empty();
        let is_bold = has(|kind| matches!(kind, MarkKind::Bold));
        usage.count += 1;
        usage.differentiated += usize::from(!direct.is_empty() || !around.is_empty());
        usage.subscripted +=
            usize::from(marks.first().and_then(Mark::subscript).is_some_and(|first| is_axes(first.text)));
        let exponent = marks.first().and_then(Mark::exponent);
        usage.exponentials += usize::from(exponent.is_some_and(|exponent| exponent.has_name(&|_| true)));
        usage.is_bare |= call.is_none();
        usage.is_bold |= is_bold;
        usage.is_scalar |= !is_bold;
        usage.is_numbered |= matches!(factor.base, Base::Name(_, Lettering::Numbered));
        usage.is_macro |= matches!(factor.base, Base::Name(_, Lettering::Macro));
        usage.is_implied |= has(|kind| matches!(kind, MarkKind::Conjugate));
        self.has_vectors |= is_bold;
        for site in marks[..call.unwrap_or(marks.len())].iter().filter_map(Mark::site) {
            let first = usage.site.get_or_insert_with(|| site.clone());
            first.is_timed |= site.is_timed;
            first.indices = first.indices.iter().chain(&site.indices).copied().sorted().dedup().collect();
            usage.has_levels |=
                site.grid.time().is_some_and(|time| first.shift.offset(time) != site.shift.offset(time));
        }
        let placement = if call.is_some() { Placement::BeforeBracket } else { Placement::Bare };
        let mut derivatives = direct.iter().map(|by| Derivative { placement, ..*by }).collect_vec();
        if let Some(place) = call
            && let Some(bracket) = marks[place].bracket()
        {
            let (before, after, items) = (&marks[..place], &marks[place + 1..], bracket.base.items());
            let is_powered = has(|kind| matches!(kind, MarkKind::Power(_)));
            let has_second_bracket = after.first().is_some_and(|next| next.bracket().is_some());
            if !is_powered && !has_second_bracket && (has_outer || is_point(&marks[place])) {
                derivatives.extend(around.iter().map(|by| Derivative { placement: Placement::AroundBracket, ..*by }));
            }
            // Another program writes the derivatives of an unknown as `Derivative[1, 0][u][x, t]`.
            if let (Base::Name(_, Lettering::Upright), [Mark { kind: MarkKind::Orders(orders), .. }]) =
                (&factor.base, before)
            {
                let variables = orders.iter().zip(items).filter_map(|(order, item)| Some((*order, item.as_name()?)));
                let along = |(order, by)| Derivative { by: By::Name(by), order, style: Style::Call, placement };
                derivatives.extend(variables.filter(|(order, _)| *order > 0).map(along));
            }
            let call = Call {
                arguments: items.iter().map(Argument::of).collect(),
                bracket: bracket.group().map_or(Bracket::Round, |group| group.0),
                is_spaced: bracket.is_spaced,
                is_primed: before.iter().any(Mark::is_order),
                is_differentiated: !derivatives.is_empty(),
                is_raised: after.first().is_some_and(|next| next.exponent().is_some()),
                has_subscript: after.first().is_some_and(|next| next.subscript().is_some()),
                has_second_bracket,
            };
            if self.seen_calls.insert((name, call.clone())) {
                usage
                    .calls
                    .push((call, if bracket.span.len() <= LONGEST_ARGUMENTS { items.to_vec() } else { Vec::new() }));
            }
        }
        usage.derivatives.extend(derivatives.into_iter().filter(|by| self.seen_derivatives.insert((name, *by))));
    }
}

/// Whether a bracket looks like `(x, t)` or `(t)`: plain names, with a usual variable among them.
fn is_point(bracket: &Mark) -> bool {
    let names: Option<Vec<Symbol>> = bracket.items().iter().map(Formula::as_name).collect();
    bracket.bracket().is_some()
        && names.is_some_and(|names| names.iter().any(|name| Axis::usual(name.name()).is_some()))
}
