//! The choice of how a system is solved.
//!
//! If each equation can lead with another unknown, `leads` finds the best such form, and there are no consequences.
//! Any other system is completed, under the first of a few rankings that serves.

use itertools::Itertools;

use super::completion::{Completion, SolvedEquation, Solving};
use super::leads::{self, Solved};
use super::ranking::{Ranking, RankingSearch};
use super::scheme::solved_in_time;
use super::{Equation, Frame, OnSolutions};
use crate::algebra::Symbol;
use crate::algebra::parametric::Case;
use crate::jet::{Expr, Var, decided};
use crate::runtime::{Context, Failure, Outcome, bad_input, if_possible, unable, undefined};

/// How a system was completed.
#[derive(Clone, Debug)]
pub struct Completed {
    pub(super) ranking: Ranking,
    /// How many of the solved equations, at their end, are consequences that completion added.
    pub(super) consequences: usize,
    /// The separants that hold an unknown. Solutions on which one of them vanishes are left out.
    pub separants: Vec<Expr>,
    /// The leads that were solved for by a root.
    pub branched: Vec<Var>,
}

/// The equations, with all that decides how they are solved.
pub(super) struct Unsolved<'a> {
    pub given: &'a [Expr],
    pub unknowns: &'a [Symbol],
    pub frame: &'a Frame,
    pub case: &'a Case,
    pub context: &'a Context,
}

impl Unsolved<'_> {
    /// The solved form in which each equation leads with another unknown, if there is one.
    pub fn without_consequences(&self) -> Outcome<Option<Solved>> {
        match self.given.len() == self.unknowns.len() {
            true => if_possible(leads::choose(self.given, self.unknowns, self.frame.time, self.context)),
            false => Ok(None),
        }
    }

    /// The equations of a lattice or a scheme, and their solved form, which is empty if they are implicit. Those of an
    /// explicit chain are shifted so that they lead at the site `n`.
    pub fn on_grid(&self) -> Outcome<(Vec<Expr>, Solved)> {
        let Unsolved { given, unknowns, frame, context, .. } = *self;
        if !frame.is_chain() {
            return Ok((given.to_vec(), solved_in_time(given, unknowns, frame.time, context)?.unwrap_or_default()));
        }
        let centred = leads::centred(given, frame.time, context)?;
        let solved = centred.as_ref().map(|given| Unsolved { given, ..*self }.without_consequences()).transpose()?;
        Ok(centred.zip(solved.flatten()).unwrap_or_else(|| (given.to_vec(), Solved::default())))
    }

    /// A ranking under which each of the leads that the user chose is the highest in an equation of its own.
    fn ranking_for_leads(&self) -> Outcome<Ranking> {
        let (mut search, mut precedences) = (RankingSearch::new(self.given, self.unknowns), Vec::new());
        let mut unused = self.given.iter().collect_vec();
        for lead in &self.frame.leads {
            let Some(place) = unused.iter().position(|equation| equation.vars().contains(lead)) else {
                return bad_input(format!("no equation is left that holds {lead}, so none can be solved for it"));
            };
            precedences.extend(search.precedences(unused.remove(place), *lead));
        }
        search.ranking(&precedences.iter().collect_vec(), self.context)?.map_or_else(|| self.refuse_leads(), Ok)
    }

    fn refuse_leads<T>(&self) -> Outcome<T> {
        unable(format!(
            "the equations cannot be solved for {}: a leading derivative must rank above all else in its equation, \
             and be no derivative of another",
            self.frame.leads.iter().join(", ")
        ))
    }

    /// Time comes first, since that leaves an evolution system as it is.
    fn rankings(&self) -> Outcome<Vec<Ranking>> {
        let axes = self.given.iter().flat_map(Expr::derivative_axes).sorted().rev().dedup();
        let usual = [Ranking::along(self.frame.time), Ranking::default()].into_iter();
        let all = usual.chain(axes.filter(|axis| *axis != self.frame.time).map(Ranking::along));
        if self.frame.leads.is_empty() {
            return Ok(all.collect());
        }
        let all = all.map(|ranking| ranking.eliminating(&self.frame.potentials));
        let suits = |ranking: &Ranking| {
            let highest = |equation: &Expr| equation.vars().into_iter().max_by_key(|var| ranking.rank(*var));
            self.frame.leads.iter().all(|lead| self.given.iter().any(|equation| highest(equation) == Some(*lead)))
        };
        Ok(all.filter(suits).chain([self.ranking_for_leads()?]).collect())
    }

    /// The passive form under one ranking, or else an equation that cannot be solved.
    /// `on_step` is shown the equations that are solved so far.
    pub fn completed_under(
        &self,
        ranking: &Ranking,
        solving: Solving,
        on_step: impl Fn(&[SolvedEquation]),
    ) -> Outcome<Result<(Solved, Completed), Expr>> {
        let rank = |var: Var| var.is_field().then(|| ranking.rank(var));
        let mut completion = Completion::new(self.given.to_vec(), &rank, &[], self.case, self.context);
        let outcome = completion.run(solving, |so_far| {
            on_step(&so_far.solved);
            !so_far.conditions.is_empty()
        });
        let separants = completion.separants.iter().filter(|separant| !separant.fields().is_empty());
        let separants = separants.cloned().unique_by(Expr::to_string).collect_vec();
        // A later equation can make 0 of what an earlier one was divided by.
        let mut reducer = OnSolutions::new(&completion.equations(), self.frame.time, self.context);
        let values = outcome.and_then(|()| {
            separants.iter().map(|f| decided(&reducer.reduce(f)?, self.context)).collect::<Outcome<Vec<_>>>()
        });
        let is_contradicted = match values {
            Err(Failure::Undefined(_)) if !separants.is_empty() => true,
            values => values?.iter().any(Expr::is_zero),
        };
        if is_contradicted {
            let list = separants.iter().map(Expr::brief).join(" = 0 or ");
            return unable(format!("the system has no solution unless {list} = 0; add such an equation"));
        }
        if let Some(condition) = completion.conditions.first() {
            return undefined(inconsistency(condition, &separants));
        }
        if let Some(unsolved) = completion.unsolved().next() {
            return Ok(Err(unsolved.clone()));
        }
        let is_branched = |solved: &&SolvedEquation| solved.separant.vars().contains(&solved.equation.lead);
        let completed = Completed {
            ranking: ranking.clone(),
            consequences: completion.solved.iter().filter(|solved| solved.origin.is_none()).count(),
            separants,
            branched: completion.solved.iter().filter(is_branched).map(|solved| solved.equation.lead).collect(),
        };
        let divisors = completion.separants.iter().filter_map(leads::simplest_coefficient).collect();
        Ok(Ok((Solved { equations: completion.equations(), divisors, slopes: completion.separants }, completed)))
    }

    /// The passive form, within the limit `work`. Roots are taken only if no ranking does without.
    pub fn completed(&self) -> Outcome<(Solved, Completed)> {
        let report = |solved: &[SolvedEquation]| {
            let equations = solved.iter().map(|solved| &solved.equation);
            let so_far = equations.map(|Equation { lead, solved }| format!(", {lead} = {}", solved.brief())).join("");
            self.context.report(format!("completing the system{so_far}"));
        };
        let with_progress = |failure: Failure| match failure {
            Failure::Limit(reason) => {
                Failure::Limit(format!("{reason}. It had come this far: {}", self.context.progress()))
            }
            other => other,
        };
        let within_work = Unsolved { context: &self.context.allowing(self.context.limits.steps()), ..*self };
        let (rankings, mut unsolved) = (self.rankings()?, None);
        for (solving, ranking) in [Solving::Linearly, Solving::ByRadicals].into_iter().cartesian_product(&rankings) {
            match within_work.completed_under(ranking, solving, report).map_err(with_progress)? {
                Ok(found) if found.0.has_leads(&self.frame.leads) => return Ok(found),
                Ok(_) => {}
                Err(equation) => unsolved = unsolved.or(Some(equation)),
            }
        }
        let Some(equation) = unsolved else { return self.refuse_leads() };
        unable(format!(
            "the equation {} = 0 cannot be solved for a leading derivative: it must be linear or quadratic in one of \
             its highest derivatives, or hold just one power of it, and have a simple root in it",
            equation.brief()
        ))
    }
}

fn inconsistency(condition: &Expr, separants: &[Expr]) -> String {
    let proviso = match separants {
        [] => String::new(),
        _ => format!(" unless {} = 0", separants.iter().map(Expr::brief).join(" = 0 or ")),
    };
    let advice = match condition.parameters().is_empty() && condition.functions().is_empty() {
        true => "",
        false => "; if that holds for special parameters or functions, write those into the equations",
    };
    format!("the system is inconsistent{proviso}: its equations imply that {} = 0{advice}", condition.brief())
}
