//! `reactions`: the equations of mass action (Guldberg and Waage, 1864).

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::shared::Job;
use super::shared::equations::{Typed, set_system};
use crate::algebra::{Coefficient, Symbol};
use crate::jet::power::power;
use crate::jet::{Expr, Orders, Var};
use crate::results::Answer;
use crate::results::session::{NewSystem, ReactionRate};
use crate::session::State;
use crate::session::reading::{Purpose, settle};
use crate::syntax::reactions::{Complex, Rate, Reaction, reactions_of};
use crate::syntax::subscript::variables;
use crate::syntax::{At, Clause, Fault, Help, Input, Named, Origin, Parsed, Rule, Span, parse, split};
use crate::system::Frame;

pub const HELP: Help = Help {
    name: "reactions",
    forms: &["reactions E + S <-> C, C -> E + P", "reactions 2 A ->[k] B, B <->[kf, kb] 0"],
    options: &[],
    summary: "set the mass-action equations of a reaction network",
    details: "Each species becomes an unknown, unless `param` holds it constant, and `0` stands for nothing. The rates \
              are k1, k2, ... in the order of the arrows, forward first, unless they are named. The arrows of LaTeX, \
              mhchem and Unicode are read too, and so is a `@reaction_network` of Catalyst. `integrals` then gives \
              the conserved moieties.",
    example: "reactions E + S <-> C, C -> E + P\nintegrals\nreactions S + I ->[b] 2 I, I ->[g] R\nintegrals",
};

/// The names of a network, and the state in which its rates are read.
struct Network<'a> {
    job: &'a Job<'a>,
    /// The species are its unknowns, and the named rates its parameters.
    state: State,
}

impl<'a> Network<'a> {
    fn new(job: &'a Job<'a>, reactions: &[Reaction]) -> Parsed<Self> {
        let mut state = State { pde: None, vars: BTreeSet::new(), ..job.state.clone() };
        let time = state.time();
        for Named { name, span } in reactions.iter().flat_map(Reaction::names) {
            let index = name.name().split_once('_').and_then(|(_, index)| variables(index, &[time]));
            if index.is_some_and(|axes| axes.iter().all(|(axis, _)| *axis == time)) {
                return job.remarks.refuse(span, "would be taken for a time derivative; give it another name");
            }
        }
        for Named { name, span } in reactions.iter().flat_map(Reaction::species) {
            if *name == time.spelling() {
                return job.remarks.refuse(span, "is the time; give the species another name");
            } else if state.bindings.get(name).is_some() || state.is_function(*name) || state.vectors.contains_key(name)
            {
                return job.remarks.refuse(span, "already stands for something else; `reset` frees it");
            } else if state.params.contains(name) {
                job.remarks.note(format!("{name} is declared a parameter, so its concentration is held constant."));
            } else {
                state.vars.insert(*name);
            }
        }
        // Elsewhere these letters are unknowns or variables without a declaration.
        let usual = ["u", "v", "w", "x", "y", "z"].map(Symbol::new).into_iter();
        let named = reactions.iter().filter_map(Reaction::constant).map(|rate| rate.name);
        let is_spare = |name: &Symbol| {
            *name != time.spelling() && !state.vars.contains(name) && state.bindings.get(name).is_none()
        };
        let constants = named.chain(usual).filter(is_spare).collect_vec();
        state.params.extend(constants);
        Ok(Network { job, state })
    }

    fn concentration(&self, name: Symbol) -> Expr {
        if self.state.vars.contains(&name) { Var::field(name).into() } else { Coefficient::from(name).into() }
    }

    /// The value of a formula, with these further names as constants.
    fn value(&self, text: &str, constants: &BTreeSet<Symbol>) -> Parsed<Expr> {
        let not_one = || Fault::new("a rate is one formula");
        let (piece, mut state) = (split(text).into_iter().exactly_one().map_err(|_| not_one())?, self.state.clone());
        state.params.extend(constants);
        let names = (&state.lexicon(), &state.macros);
        let Input { mut statement, remarks, .. } = parse(&piece, None, Origin::Typed, names, self.job.guide)?;
        if statement.rule != Rule::expression {
            return Err(not_one());
        }
        let job = Job::new(&mut state, self.job.context, &remarks, self.job.guide);
        settle(&mut statement.all_formulas(), job.premises(Purpose::Expression))?;
        let value = job.value(&statement.formulas[0])?;
        // The arguments of a function are read as unknowns, but here only the species are.
        let strays = &value.fields() - &self.state.vars;
        if !strays.is_empty() && constants.is_empty() {
            return self.value(text, &strays);
        }
        remarks.take_notes().into_iter().for_each(|note| self.job.remarks.note(note));
        let is_known = |var: &Var| {
            var.as_axis().map_or(var.orders == Orders::ZERO && strays.is_empty(), |axis| axis == self.state.time())
        };
        match value.vars().into_iter().find(|var| !is_known(var)) {
            Some(var) => Err(Fault::new(format!("a rate may hold species, constants and the time, but not {var}"))),
            None => Ok(value),
        }
    }

    /// The value of a formula that stands at this place of the statement.
    fn formula(&self, text: &str, span: &Span) -> Parsed<Expr> {
        self.value(text, &BTreeSet::new()).map_err(|fault| Fault { span: Some(span.clone()), ..fault })
    }

    /// The rate of each reaction. One with no name is numbered by its place, unless that name is in use.
    fn rates(&self, reactions: &[Reaction]) -> Parsed<Vec<Expr>> {
        let given = |reaction: &Reaction| match &reaction.rate {
            Rate::Unnamed => Ok(None),
            Rate::Name(rate) if self.state.is_taken(rate.name) => Ok(Some(self.concentration(rate.name))),
            Rate::Name(rate) => self.formula(rate.name.name(), &rate.span).map(Some),
            Rate::Formula(span) => self.formula(self.job.remarks.written(span), span).map(Some),
        };
        let given: Vec<Option<Expr>> = reactions.iter().map(given).try_collect()?;
        let used: BTreeSet<Symbol> =
            given.iter().flatten().flat_map(Expr::parameters).chain(self.state.vars.clone()).collect();
        let is_spare = |name: &Symbol| !used.contains(name) && self.state.bindings.get(name).is_none();
        let numbered = |number: usize| Symbol::new(&format!("k{number}"));
        let mut further = (reactions.len() + 1..).map(numbered).filter(is_spare);
        let mut unnamed = |number: usize| {
            let name = Some(numbered(number)).filter(is_spare).or_else(|| further.next()).unwrap_or(numbered(number));
            if name != numbered(number) {
                self.job
                    .remarks
                    .note(format!("The name k{number} is in use, so reaction {number} has the rate {name}."));
            }
            Coefficient::from(name).into()
        };
        Ok(given.into_iter().zip(1..).map(|(rate, number)| rate.unwrap_or_else(|| unnamed(number))).collect())
    }

    /// The rate times the concentration of each reactant, to the power of its coefficient.
    fn speed(&self, rate: Expr, reactants: &Complex) -> Parsed<Expr> {
        reactants.iter().try_fold(rate, |product, (count, species)| {
            let factor = power(&self.concentration(species.name), &count.clone().into(), self.job.context);
            factor.and_then(|factor| product.times(&factor, self.job.context)).at(&species.span)
        })
    }
}

fn written(complex: &Complex) -> String {
    let participants =
        complex.iter().map(
            |(count, species)| {
                if count.is_one() { species.name.to_string() } else { format!("{count} {}", species.name) }
            },
        );
    if complex.is_empty() { "0".into() } else { participants.collect_vec().join(" + ") }
}

pub fn run(job: &mut Job, statement: &Clause) -> Parsed<Answer> {
    let reactions = reactions_of(statement, job.remarks)?;
    job.state.bindings.remove_automatic(|name| name.name() != "ans");
    let network = Network::new(job, &reactions)?;
    let time = network.state.time();
    let mut terms: BTreeMap<Symbol, Vec<Expr>> =
        network.state.vars.iter().map(|name| (*name, vec![Var::field(*name).raised(time).into()])).collect();
    let mut rows = Vec::new();
    for (Reaction { reactants, products, .. }, rate) in reactions.iter().zip(network.rates(&reactions)?) {
        let rate = network.speed(rate, reactants)?;
        let changes =
            reactants.iter().cloned().chain(products.iter().map(|(count, species)| (-count, species.clone())));
        for (loss, species) in changes {
            terms.entry(species.name).and_modify(|terms| terms.push(rate.scaled(&loss.into())));
        }
        rows.push(ReactionRate { reaction: format!("{} -> {}", written(reactants), written(products)), rate });
    }
    if terms.is_empty() {
        return Err(Fault::new("no species is left that can change; give a reaction such as A -> B"));
    }
    let given = terms.into_values().map(|terms| terms.into_iter().sum()).collect();
    let frame = Frame { time, space: None, is_network: true, ..Frame::default() };
    (job.state.system_vectors, job.state.system_roots) = Default::default();
    let new = set_system(job, Typed { given, frame, lagrangian: None })?;
    Ok(Answer::System(NewSystem { reactions: rows, ..new }))
}
