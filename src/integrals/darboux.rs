//! Darboux polynomials: those that divide their own time derivative, `Dt(P) = K*P`. The quotient `K` is the cofactor.
//!
//! See Darboux, Bull. Sci. Math. (1878), and Prelle and Singer, Trans. Amer. Math. Soc. (1983). The condition is linear
//! in `P`. So the coefficients of `K` join the parameters as undetermined symbols, and the elimination that finds the
//! special values of those finds the cofactors too.

use itertools::Itertools;

use super::Flow;
use super::report::Doubts;
use crate::algebra::parametric::{Branching, Case, Leaf, eliminate};
use crate::algebra::{Coefficient, Poly, Symbol, primitive};
use crate::ansatz::equivalence::{combine, general_sum};
use crate::ansatz::generators::Products;
use crate::ansatz::{LinearSystem, cleared_columns, column_of};
use crate::jet::constant::reduced;
use crate::jet::factoring::{base_of, irreducible_parts};
use crate::jet::power::inverse;
use crate::jet::quotient::lowest_terms;
use crate::jet::{Exponent, Expr, Factor, Roots, are_independent, simplified};
use crate::laws::primitive as with_whole_coefficients;
use crate::runtime::{Context, Outcome, if_possible};
use crate::search::{Search, closure};
use crate::system::System;

/// Longer right sides are not factored to look for Darboux polynomials.
const MOST_FACTORED: usize = 12;

/// A Darboux polynomial, which passed the exact check of its cofactor.
#[derive(Clone, Debug)]
pub struct DarbouxPolynomial {
    pub value: Expr,
    pub cofactor: Expr,
    pub case: Case,
}

impl DarbouxPolynomial {
    /// The system must be restricted to the case. `None` if the polynomial is constant or has another cofactor.
    fn checked(
        value: &Expr,
        cofactor: &Expr,
        system: &System,
        flow: &Flow,
        context: &Context,
    ) -> Outcome<Option<Self>> {
        let (value, cofactor) = (with_whole_coefficients(system, value, context)?, system.simplify(cofactor, context)?);
        let defect = flow.rate(&value, context)? - cofactor.times(&value, context)?;
        let holds = !value.vars().is_empty() && system.decide(&defect, context)?.is_zero();
        Ok(holds.then(|| DarbouxPolynomial { value, cofactor, case: system.base.clone() }))
    }

    /// Whether it stands in the denominator of its own cofactor, as the factors of a singular flow can.
    pub fn divides_cofactor(&self) -> bool {
        self.cofactor
            .factors()
            .any(|factor| factor.exponent < Exponent::ZERO && base_of(factor).ratio_to(&self.value).is_some())
    }

    /// The polynomial, if the quotient of its derivative by it has poles only where the flow is singular.
    fn by_division(value: &Expr, system: &System, flow: &Flow, context: &Context) -> Outcome<Option<Self>> {
        let rate = system.simplify(&flow.rate(value, context)?, context)?;
        let cofactor = lowest_terms(&rate.times(&inverse(value, context)?, context)?, context)?;
        let is_pole = |factor: &&Factor| factor.exponent < Exponent::ZERO && !factor.is_exponential();
        let poles =
            flow.rates.values().chain([&rate]).flat_map(Expr::factors).filter(|factor| factor.is_singular_at_zero());
        let poles = poles.collect_vec();
        let is_old = |new: &Factor| poles.iter().any(|old| (old.var, old.kind) == (new.var, new.kind));
        match cofactor.factors().filter(is_pole).all(is_old) {
            true => DarbouxPolynomial::checked(value, &cofactor, system, flow, context),
            false => Ok(None),
        }
    }
}

/// The Darboux polynomials among the factors of the equations. Denominators count, and need be no polynomials.
pub fn in_sight(system: &System, flow: &Flow, context: &Context) -> Outcome<Vec<DarbouxPolynomial>> {
    let mut factors = flow.variables().chain([flow.time]).map(Expr::from).collect_vec();
    for rate in flow.rates.values().filter(|rate| !rate.is_zero()) {
        factors.extend(rate.factors().filter_map(Factor::base).cloned());
        if rate.len() <= MOST_FACTORED {
            factors.extend(irreducible_parts(rate, context)?);
        }
    }
    let factors = factors.into_iter().filter(|factor| !factor.vars().is_empty()).unique_by(Expr::to_string);
    let found = factors.map(|factor| if_possible(DarbouxPolynomial::by_division(&factor, system, flow, context)));
    found.filter_map_ok(Option::flatten).collect()
}

/// The values of the undetermined symbols that one root of the relations gives.
type Choice = Vec<(Symbol, Coefficient)>;

fn chosen(value: &Coefficient, choice: &Choice) -> Option<Coefficient> {
    reduced(&choice.iter().try_fold(value.clone(), |value, (symbol, by)| value.substitute(*symbol, by))?)
}

/// The common roots of triangular relations. The case loses the values at which two are one. `None` if some have no
/// formula.
fn choices(relations: &[Poly], so_far: Choice, case: &mut Case) -> Outcome<Option<Vec<Choice>>> {
    let left = relations.iter().filter_map(|relation| chosen(&relation.clone().into(), &so_far));
    let left =
        left.map(|value| case.reduce(&value).numerator().into_owned()).filter(|poly| !poly.is_zero()).collect_vec();
    if left.is_empty() || left.iter().any(|poly| !poly.has_undetermined()) {
        return Ok(Some(Vec::from_iter(left.is_empty().then_some(so_far))));
    }
    let only_symbol =
        |poly: &Poly| poly.symbols().into_iter().filter(|symbol| symbol.is_undetermined()).exactly_one().ok();
    let univariate = left.iter().filter_map(|poly| Some((poly, only_symbol(poly)?)));
    let Some((poly, symbol)) = univariate.min_by_key(|(poly, symbol)| poly.degree_in(*symbol)) else { return Ok(None) };
    let Roots { values, discriminants } = Roots::of(poly, symbol, case)?;
    if values.len() < poly.degree_in(symbol) as usize {
        return Ok(None);
    }
    discriminants.iter().filter(|poly| !poly.is_zero()).for_each(|poly| case.exclude(poly));
    let mut all = Vec::new();
    for value in values {
        let Some(further) = choices(relations, [so_far.clone(), vec![(symbol, value)]].concat(), case)? else {
            return Ok(None);
        };
        all.extend(further);
    }
    Ok(Some(all))
}

/// The search for polynomials in some terms, with one general cofactor.
struct Ansatz<'a> {
    search: &'a Search<'a>,
    flow: &'a Flow,
    terms: &'a [Expr],
    cofactor: Expr,
}

impl Ansatz<'_> {
    /// The irreducible factors of a solution. Each is a Darboux polynomial too.
    fn factors(&self, whole: DarbouxPolynomial, special: &System) -> Outcome<Vec<DarbouxPolynomial>> {
        let (flow, context) = (self.flow, self.search.context);
        let parts = if whole.value.is_real() { irreducible_parts(&whole.value, context)? } else { Vec::new() };
        let parts = parts.into_iter().filter(|part| !part.vars().is_empty()).collect_vec();
        let factors = parts.iter().map(|part| DarbouxPolynomial::by_division(part, special, flow, context));
        let factors: Option<Vec<_>> = factors.collect::<Outcome<_>>()?;
        Ok(factors.filter(|factors| !factors.is_empty()).unwrap_or_else(|| vec![whole]))
    }

    /// The polynomials of one case of the cofactor and the parameters. `None` if the cofactor has no formula.
    fn of_leaf(&self, Leaf { case, basis }: &Leaf) -> Outcome<Option<Vec<DarbouxPolynomial>>> {
        let Search { system, context, .. } = *self.search;
        let (values, relations) = case.of_parameters(context)?;
        let values = closure(&values, &system.base, context)?;
        let is_special = values.codimension() > system.base.codimension();
        if !system.admits(&values) || is_special && self.search.branching == Branching::Generic {
            return Ok(Some(Vec::new()));
        }
        let mut distinct = values.clone();
        let Some(choices) = choices(&relations, Vec::new(), &mut distinct)? else { return Ok(None) };
        let (special, mut found) = (system.on_case(&values, context)?, Vec::new());
        let cofactor = self.cofactor.map_coefficients(|value| case.reduce(value));
        for (_, vector) in basis {
            let value = combine(self.terms, &primitive(vector.clone()));
            let mut conjugates = Vec::new();
            for choice in &choices {
                let both = [&value, &cofactor].map(|part| part.try_map_coefficients(|value| chosen(value, choice)));
                let [Some(value), Some(cofactor)] = both else { return Ok(None) };
                if cofactor.symbols().into_iter().any(Symbol::is_undetermined) {
                    return Ok(None);
                }
                conjugates.extend(DarbouxPolynomial::checked(&value, &cofactor, &special, self.flow, context)?);
            }
            // The product of all conjugates is free of their roots.
            let mut norm = (Expr::one(), Expr::zero());
            for DarbouxPolynomial { value, cofactor, .. } in &conjugates {
                norm = (simplified(&norm.0.times(value, context)?, context)?, &norm.1 + cofactor);
            }
            match DarbouxPolynomial::checked(&norm.0, &norm.1, &special, self.flow, context)? {
                Some(whole) if choices.len() == 1 => found.extend(self.factors(whole, &special)?),
                whole => {
                    found.extend(whole);
                    found.extend(conjugates.into_iter().map(|one| DarbouxPolynomial { case: distinct.clone(), ..one }));
                }
            }
        }
        Ok(Some(found))
    }
}

/// The irreducible factors of the Darboux polynomials up to a degree whose cofactors are combinations of these terms.
pub fn up_to_degree(
    search: &Search,
    flow: &Flow,
    generators: &[Expr],
    cofactor_terms: &[Expr],
    degree: u32,
) -> Outcome<(Vec<DarbouxPolynomial>, Doubts)> {
    let Search { system, branching, context, .. } = *search;
    let terms = &Products::up_to(degree, generators, context)?.terms;
    let symbols = (0..cofactor_terms.len()).map(Symbol::undetermined).collect_vec();
    let ansatz = Ansatz { search, flow, terms, cofactor: general_sum(cofactor_terms, &symbols) };
    let defect = |term: &Expr| Outcome::Ok(flow.rate(term, context)? - ansatz.cofactor.times(term, context)?);
    let defects: Vec<Expr> = terms.iter().map(defect).try_collect()?;
    let related = !are_independent(&defects, context)?
        || defects.iter().flat_map(Expr::factors).any(|factor| factor.exponent.is_symbolic());
    let columns =
        cleared_columns(defects.into_iter().map(|defect| column_of([(flow.time, defect)])).collect(), context)?;
    let rows = LinearSystem::new(columns, true).distinct().into_iter().map(|equation| equation.row).collect();
    let mut base = system.base.clone();
    if let [only] = symbols[..] {
        // A cofactor 0 belongs to a polynomial first integral, which has a search of its own.
        base.exclude(&only.into());
    }
    let tree = eliminate(rows, (terms.len(), terms.len()), &base, branching, context)?;
    let (mut found, mut doubts) = (Vec::new(), Doubts { skipped: tree.skipped, related, ..Doubts::default() });
    for case in &tree.open {
        doubts.open.push(closure(&case.of_parameters(context)?.0, &system.base, context)?);
    }
    for leaf in &tree.leaves {
        context.check()?;
        match if_possible(ansatz.of_leaf(leaf))?.flatten() {
            Some(polynomials) => found.extend(polynomials),
            None => doubts.related = true,
        }
    }
    Ok((found, doubts))
}
