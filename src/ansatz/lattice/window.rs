//! The terms of a lattice within a window of sites, by rank or by degree.
//!
//! By default a density may widen as fast as the equations can widen it: a term of an equation that reaches over `k`
//! sites and adds `g` to the rank or degree allows `k/g` sites for each unit of it. This holds the known hierarchies,
//! but does not prove that there are no wider laws.

use itertools::Itertools;

use super::atoms::{self, Atom, Cost, Products, exponentials, free_variables, real_terms};
use super::sieve::Sieve;
use crate::algebra::{Arrange, Rational};
use crate::ansatz::products::{MOST_RANK_STEPS, explicit_products};
use crate::jet::{Axis, Expr, Factor, Monomial, Var};
use crate::runtime::{Context, Failure, MAX_SHIFT, Outcome};
use crate::system::{System, Weights};

/// How many sites a term of an equation spans, counting the site of its lead.
fn coupling(monomial: &Monomial) -> u32 {
    monomial.sites().chain([0]).minmax().into_option().map_or(0, |(low, high)| high.abs_diff(low))
}

/// The most sites that any term of the equations spans.
pub fn farthest_coupling(system: &System) -> u32 {
    let terms = system.equations.iter().flat_map(|equation| equation.solved.terms());
    terms.map(|term| coupling(&term.monomial)).max().unwrap_or(0)
}

/// The window that a term fills if it grows to the size `top` as fast as the equations let it. Each term of an equation
/// adds to the size of a density, and widens it by its coupling. One that adds nothing counts as the largest.
fn default_shifts(system: &System, size: impl Fn(&Monomial) -> Rational, top: &Rational) -> u32 {
    let mut steps = Vec::new();
    for equation in &system.equations {
        let of_unknown = size(&Var::field(equation.lead.name).into());
        let monomials = equation.solved.terms().iter().map(|term| &term.monomial);
        steps.extend(monomials.map(|monomial| (coupling(monomial), size(monomial) - &of_unknown)));
    }
    let most = steps.iter().map(|(_, gain)| gain.clone()).max().filter(Rational::is_positive).unwrap_or(Rational::ONE);
    let width = |(sites, gain): &(u32, Rational)| {
        let exact = top * &Rational::from(i64::from(*sites)) / if gain.is_positive() { gain } else { &most };
        let rounded_up = (-(-exact).floor()).to_integer().unwrap_or(i64::MAX);
        rounded_up.clamp((*sites).into(), i64::from(MAX_SHIFT.max(*sites))) as u32
    };
    steps.iter().map(width).max().unwrap_or(0)
}

/// The terms that are left for a linear system.
pub struct Sifted {
    /// One list for each rank.
    pub terms: Vec<Vec<Expr>>,
    /// How many more there were, which no law can hold.
    pub sifted: usize,
}

/// The bounds on the terms of a lattice: their rank or degree, and how far their sites lie apart.
#[derive(Clone, Copy)]
pub struct Window<'a> {
    system: &'a System,
    /// The weights of a search by rank. Without them every term has the rank 0.
    weights: Option<&'a Weights>,
    /// The bound on factors of weight 0.
    pub degree: u32,
    /// The total degree in `n` and time.
    pub explicit: u32,
    /// How far apart the sites of one term may lie.
    pub shifts: u32,
}

impl<'a> Window<'a> {
    /// The default window for ranks up to `top`.
    pub fn by_rank(system: &'a System, weights: &'a Weights, top: &Rational, degree: u32, explicit: u32) -> Self {
        let size = |monomial: &Monomial| weights.rank(&monomial.filtered(|factor| factor.var.is_field()));
        let shifts = default_shifts(system, size, &(top + &Rational::from(i64::from(explicit))));
        Window { system, weights: Some(weights), degree, explicit, shifts }
    }

    /// The default window for all terms up to a degree.
    pub fn by_degree(system: &'a System, degree: u32, explicit: u32) -> Self {
        let size = |monomial: &Monomial| {
            monomial.degree().offset()
                + Rational::from(i64::from(monomial.factors().iter().any(Factor::is_exponential)))
        };
        let shifts = default_shifts(system, size, &i64::from(degree).into());
        Window { system, weights: None, degree, explicit, shifts }
    }

    /// The window of the highest degree up to `top` that has at most so many terms, or else that of degree 1.
    pub fn highest(top: u32, most: f64, of_degree: impl Fn(u32) -> Self, context: &Context) -> Outcome<Self> {
        let mut degree = 1;
        while degree < top && of_degree(degree + 1).count(&Rational::ZERO, context)? <= most {
            degree += 1;
        }
        Ok(of_degree(degree))
    }

    /// The terms of a window by degree, none of them sifted out.
    pub fn polynomials(&self, context: &Context) -> Outcome<Vec<Expr>> {
        Ok(self.terms(&[Rational::ZERO], usize::MAX, context)?.terms.concat())
    }

    /// The same terms within the user's number of shifts in place of the default, if there is one.
    pub fn within(self, shifts: Option<u32>) -> Self {
        Window { shifts: shifts.unwrap_or(self.shifts), ..self }
    }

    /// A window of the same sites, for terms of another degree.
    pub fn of_degree(self, degree: u32) -> Self {
        Window { degree, ..self }
    }

    fn rank(&self, monomial: &Monomial) -> Rational {
        self.weights.map_or(Rational::ZERO, |weights| weights.rank(monomial))
    }

    /// The weight of every product of atoms is a multiple of this.
    fn step(&self) -> Rational {
        let weights = free_variables(self.system).into_iter().map(|var| self.rank(&var.into()));
        Some(weights.fold(Rational::ZERO, |step, weight| step.gcd(&weight)))
            .filter(Rational::is_positive)
            .unwrap_or(Rational::ONE)
    }

    /// A weight in whole steps, or `None` if no product has it.
    fn steps(&self, weight: &Rational) -> Outcome<Option<usize>> {
        let steps = weight / &self.step();
        if steps > Rational::from(MOST_RANK_STEPS) {
            let limit = format!("the limit is {MOST_RANK_STEPS} steps of {}", self.step());
            return Err(Failure::Limit(format!("rank {weight} is too large: {limit}")));
        }
        Ok(steps.to_integer().and_then(|steps| usize::try_from(steps).ok()))
    }

    /// The variables and exponentials at each site of the window, by rising site.
    fn atoms(&self) -> Outcome<Vec<Atom>> {
        let mut atoms = Vec::new();
        for monomial in free_variables(self.system).into_iter().map(Monomial::from).chain(exponentials(self.system)) {
            let weight = self.steps(&self.rank(&monomial))?.unwrap_or(0);
            let cost = Cost { weight, degree: usize::from(weight == 0) };
            let sites = 0..=self.shifts as i32 - monomial.span() as i32;
            atoms.extend(sites.map(|site| Atom { monomial: monomial.shifted(site), site, cost }));
        }
        atoms.arrange_by_key(|atom| atom.site);
        Ok(atoms)
    }

    /// Whether the terms also come times `(-1)^n`.
    pub fn alternates(&self) -> bool {
        self.system.equations.iter().any(|equation| equation.solved.alternates())
    }

    /// Each product of independent variables, with what it leaves of a rank for the atoms.
    fn budgets(&self, rank: &Rational, context: &Context) -> Outcome<Vec<(Monomial, Cost)>> {
        let signs = [Monomial::ONE].into_iter().chain(self.alternates().then(|| Monomial::alternating(Axis::SITES)));
        let mut budgets = Vec::new();
        for (sign, explicit) in signs.cartesian_product(explicit_products(self.system, self.explicit, context)?) {
            let weight = self.steps(&(rank - &self.rank(&explicit)))?;
            budgets.extend(weight.map(|weight| (explicit.times(&sign), Cost { weight, degree: self.degree as usize })));
        }
        Ok(budgets)
    }

    /// How many terms a rank has. They are not listed for that.
    pub fn count(&self, rank: &Rational, context: &Context) -> Outcome<f64> {
        let atoms = self.atoms()?;
        let starts = atoms.partition_point(|atom| atom.site == 0);
        self.budgets(rank, context)?.into_iter().map(|(_, cost)| atoms::count(&atoms, starts, cost, context)).sum()
    }

    /// Refuses a rank whose terms would pass the limit `search`.
    pub fn check_size(&self, rank: &Rational, context: &Context) -> Outcome<()> {
        context.check_search(self.count(rank, context)?).map_err(|failure| match failure {
            Failure::Limit(problem) if self.shifts > 1 && !context.is_spent() => {
                Failure::Limit(format!("{problem}, and `shifts S` narrows the window from {}", self.shifts))
            }
            other => other,
        })
    }

    /// Every product of a rank that holds an atom.
    fn monomials(&self, rank: &Rational, context: &Context) -> Outcome<Vec<Monomial>> {
        let (atoms, mut monomials) = (self.atoms()?, Vec::new());
        for (explicit, cost) in self.budgets(rank, context)? {
            context.check_search(monomials.len() as f64 + atoms::count(&atoms, atoms.len(), cost, context)?)?;
            let mut products = Products::default();
            products.list(&atoms, atoms.len(), cost, context)?;
            monomials.extend((0..products.len()).map(|i| atoms::monomial(&atoms, products.get(i)).times(&explicit)));
        }
        Ok(monomials)
    }

    /// Every term of a rank, with its shifts inside the window.
    pub fn all_terms(&self, rank: &Rational, context: &Context) -> Outcome<Vec<Expr>> {
        self.monomials(rank, context).map(in_order)
    }

    /// Every term of a rank whose sites lie at most `shifts` from `n`, on either side. Those without unknowns come
    /// first.
    pub fn terms_around(&self, rank: &Rational, context: &Context) -> Outcome<Vec<Expr>> {
        let constants = self.budgets(rank, context)?.into_iter().filter(|(_, cost)| cost.weight == 0);
        let wide = Window { shifts: 2 * self.shifts, ..*self }.monomials(rank, context)?;
        let centred = wide.iter().map(|monomial| monomial.shifted(-(self.shifts as i32))).collect();
        Ok(constants.map(|(explicit, _)| explicit.into()).chain(in_order(centred)).collect())
    }

    /// The terms of these ranks that are independent modulo differences. If they are more than `most_unsifted`, those
    /// that no law among them can hold are left out.
    pub fn terms(&self, ranks: &[Rational], most_unsifted: usize, context: &Context) -> Outcome<Sifted> {
        let (atoms, mut products, mut runs) = (self.atoms()?, Products::default(), Vec::new());
        let starts = atoms.partition_point(|atom| atom.site == 0);
        for (place, rank) in ranks.iter().enumerate() {
            context.check_search(products.len() as f64 + self.count(rank, context)?)?;
            for (explicit, cost) in self.budgets(rank, context)? {
                let first = products.len();
                products.list(&atoms, starts, cost, context)?;
                runs.push((place, explicit, first..products.len()));
            }
        }
        let is_sifted = products.len() > most_unsifted && runs.iter().all(|(_, explicit, _)| explicit.is_one());
        let is_kept = match if is_sifted { Sieve::new(self.system, &atoms, context)? } else { None } {
            Some(sieve) => sieve.survivors(&products, context)?,
            None => vec![true; products.len()],
        };
        let mut monomials = vec![Vec::new(); ranks.len()];
        for (place, explicit, run) in runs {
            for product in run.filter(|product| is_kept[*product]) {
                context.check()?;
                monomials[place].push(atoms::normal_monomial(&atoms, products.get(product)).times(&explicit));
            }
        }
        let sifted = is_kept.iter().filter(|is_kept| !**is_kept).count();
        Ok(Sifted { terms: monomials.into_iter().map(in_order).collect(), sifted })
    }
}

/// By rising degree, and without repeats or constants, which products of exponentials can give.
fn in_order(mut monomials: Vec<Monomial>) -> Vec<Expr> {
    monomials.retain(Monomial::has_field);
    monomials.sort_unstable_by(|a, b| a.degree().cmp(&b.degree()).then_with(|| a.cmp(b)));
    monomials.dedup();
    real_terms(monomials)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;

    use super::*;
    use crate::algebra::parametric::Branching;
    use crate::ansatz::{Condition, euler_column};
    use crate::system::Pins;
    use crate::testing::{seeded, system};

    #[test]
    fn the_default_window_grows_with_the_coupling() {
        let shifts = |equation: &str| Window::by_degree(&system(&format!("lattice u_t = {equation}")), 4, 0).shifts;
        assert_eq!(shifts("u*(u[n+1] - u[n-1])"), 4);
        assert_eq!(shifts("u^2*(u[n+1] - u[n-1])"), 2);
        assert_eq!(shifts("u*(u[n+1] + u[n+2] - u[n-1] - u[n-2])"), 8);
    }

    #[test]
    fn the_count_is_that_of_the_listing() {
        let (system, context) = (system("example toda"), &Context::default());
        let (weights, rank) = (Weights::new(&system, &Pins::default(), context).unwrap(), Rational::from(5));
        let window = Window::by_rank(&system, &weights, &rank, 0, 1);
        let listed = window.terms(std::slice::from_ref(&rank), usize::MAX, context).unwrap();
        assert_eq!(listed.terms[0].len() as f64, window.count(&rank, context).unwrap());
        assert!(listed.terms[0].iter().all(|term| matches!(term.positions(Axis::SITES), Some((0, ..=6)))));
    }

    #[test]
    fn the_sieve_leaves_the_terms_of_the_volterra_law() {
        let (system, context) = (system("example volterra"), &Context::default());
        let (weights, rank) = (Weights::new(&system, &Pins::default(), context).unwrap(), Rational::from(6));
        let listed = Window::by_rank(&system, &weights, &rank, 0, 0).terms(&[rank], 0, context).unwrap();
        assert_eq!((listed.terms[0].len(), listed.sifted), (32, 462 - 32));
    }

    /// A factor times a difference, which always has some law, and perhaps a term that spoils it.
    fn equation() -> impl Strategy<Value = String> {
        let factor = select(&["u", "u^2", "1 + u^2", "a + u", "1", "exp(u)"][..]);
        let difference = select(
            &[
                "u[n+1] - u[n-1]",
                "u[n+1] - a*u[n-1]",
                "u[n+1]*u[n+2] - u[n-1]*u[n-2]",
                "u[n+1] - u",
                "sin(u[n+1]) - sin(u[n-1])",
            ][..],
        );
        let other = select(&["0", "0", "(b - 1)*u^2", "b*(u[n+1] - u[n-1])", "(b - 1)*u*u[n+1]", "1"][..]);
        (select(&["u_t", "u_t", "u_tt"][..]), factor, difference, other).prop_map(
            |(lead, factor, difference, other)| format!("lattice {lead} = ({factor})*({difference}) + {other}"),
        )
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn the_sieve_drops_no_term_of_a_law(equation in equation(), degree in 1..4_u32, shifts in 1..3_u32) {
            let (system, context, branching) = (system(&equation), &Context::default(), Branching::Complete);
            let window = Window::by_degree(&system, degree, 0).within(Some(shifts));
            let (all, mut reducer) = (window.polynomials(context).unwrap(), system.on_solutions(context));
            let column = |term| euler_column(&reducer.rate(term).unwrap(), &system.space, context).unwrap();
            let condition = Condition { real: true, base: &system.base, branching, classifies: true, context };
            let (_, solutions) = condition.solve(all.iter().map(column).collect(), &[]).unwrap();
            let left = window.terms(&[Rational::ZERO], 0, context).unwrap().terms.concat();
            for entry in solutions.list.iter().flat_map(|solution| &solution.vector) {
                prop_assert!(left.contains(&all[entry.index]), "{} is dropped", all[entry.index]);
            }
        }
    }
}
