//! The space that a search covered, in words.

use itertools::Itertools;

use crate::algebra::Rational;
use crate::ansatz::lattice::{exponentials, real_terms};
use crate::ansatz::products::{BasicFunction, basic_functions};
use crate::ansatz::slots::{Derivatives, usual_derivatives};
use crate::ansatz::stencil::StencilTerms;
use crate::jet::{Axis, Expr, Kind};
use crate::search::request::{SearchSpace, TermBounds};
use crate::symmetries::choice::SearchedOperators;
use crate::system::System;

fn explicit_clause(system: &System, explicit: u32) -> String {
    let variables = system.axes().iter().join(", ");
    match explicit {
        0 => format!("no explicit {variables}"),
        _ => format!("polynomial in {variables} up to degree {explicit}"),
    }
}

/// A name for a whole number that the system does not use.
fn spare_letter(system: &System) -> String {
    let functions = system.functions().into_iter().map(|function| function.name);
    let names = system.unknowns.iter().chain(&system.parameters).copied().chain(functions).map(|name| name.name());
    let taken = names.chain(system.axes().into_iter().map(Axis::name)).collect_vec();
    let mut choices = ["k", "j", "m"].map(String::from).into_iter().chain((1..).map(|number| format!("k{number}")));
    choices.find(|name| !taken.contains(&name.as_str())).unwrap_or_default()
}

/// The clauses about explicit variables and functions that end a statement of the search space.
fn extras(system: &System, explicit: u32) -> String {
    let explicit = explicit_clause(system, explicit);
    let k = spare_letter(system);
    let function = |basic: BasicFunction| {
        let argument = format!("{k}*{}", basic.argument().brief());
        if basic.kind == Kind::Cis {
            format!("sin({argument}), cos({argument})")
        } else {
            format!("exp({argument}), exp(-{argument})")
        }
    };
    let functions = basic_functions(system).into_iter().map(function).join(", ");
    if functions.is_empty() { explicit } else { format!("{explicit}; with {functions}, each counted as degree {k}") }
}

/// How the window of a lattice is put in words.
#[derive(Clone, Copy)]
enum Sites {
    /// A density can be shifted, so only the distance between its sites counts.
    WithinTerm,
    /// A symmetry belongs to the site `n`.
    AroundN,
}

/// The clauses on the bounds of the candidate terms.
fn bounds_clauses(system: &System, bounds: &TermBounds, sites: Sites) -> String {
    let degree = bounds.weightless_degree.map(|n| format!("degree up to {n} in factors of weight 0"));
    let Some(shifts) = bounds.shifts else {
        return degree.into_iter().chain([extras(system, bounds.explicit)]).join("; ");
    };
    let window = match sites {
        Sites::WithinTerm => format!("shifts up to {shifts} within a term"),
        Sites::AroundN => format!("sites up to {shifts} from n"),
    };
    let alternating = bounds.alternates.then(|| "also times (-1)^n".to_owned());
    let functions = real_terms(exponentials(system)).iter().map(Expr::brief).join(", ");
    let functions = (!functions.is_empty()).then(|| format!("with {functions}, each counted as degree 1"));
    let explicit = explicit_clause(system, bounds.explicit);
    degree.into_iter().chain([window, explicit]).chain(alternating).chain(functions).join("; ")
}

fn given_space(system: &System, explicit: u32) -> String {
    let coefficients = match explicit {
        0 => "constant coefficients".into(),
        most => format!("coefficients polynomial in {} up to degree {most}", system.axes().iter().join(", ")),
    };
    format!("combinations of the terms given; {coefficients}")
}

fn stencil_space(
    system: &System,
    StencilTerms { stencil, degree, explicit, functions, divisor }: &StencilTerms,
) -> String {
    let spans = stencil.spans();
    let span = |(axis, (low, high)): (&Axis, &(i32, i32))| {
        let end = |offset: i32| if offset == 0 { axis.to_string() } else { format!("{axis}{offset:+}") };
        axis.is_shift().then(|| [end(*low), end(*high)].iter().dedup().join(" to "))
    };
    let is_block = spans.iter().map(|(low, high)| (high - low + 1) as usize).product::<usize>() == stencil.sites.len();
    let (which, extent) = (
        if is_block { "all sites" } else { "the sites of the equations" },
        stencil.axes.iter().zip(&spans).filter_map(span).join(", "),
    );
    let rates = (system.time.is_continuous()).then(|| format!("time derivatives up to order {}", spans[0].1));
    let functions = (!functions.is_empty()).then(|| "also the functions in the equations, by themselves".to_owned());
    let divisor = divisor.as_ref().map(|divisor| format!("also divided by {}", divisor.brief()));
    let first = format!("multipliers of degree up to {degree} at {which} within {extent}");
    [first]
        .into_iter()
        .chain(rates)
        .chain(functions)
        .chain(divisor)
        .chain([explicit_clause(system, *explicit)])
        .join("; ")
}

fn rank_range(low: &Rational, high: &Rational) -> String {
    if low == high { format!("rank {low}") } else { format!("rank {low} to {high}") }
}

pub fn law_space(system: &System, space: &SearchSpace) -> String {
    match space {
        SearchSpace::Ranks { low, high, bounds } => {
            let (ranks, clauses) = (rank_range(low, high), bounds_clauses(system, bounds, Sites::WithinTerm));
            if system.is_evolution() || bounds.shifts.is_some() {
                return format!("polynomial densities of {ranks}; {clauses}");
            }
            let less = if system.is_static { "" } else { ", less W(Dt)" };
            format!("polynomial multipliers for laws of {ranks} (that of multiplier times equation{less}); {clauses}")
        }
        SearchSpace::Order { order, degree, explicit } => {
            let kind = if usual_derivatives(system) == Derivatives::Free { "the free" } else { "all" };
            let is_narrow =
                usual_derivatives(system) == Derivatives::Free && system.given.len() > 1 && !system.is_kovalevskaya();
            let hint = if is_narrow { " (`findlaws rank` also tries the derivatives that are not free)" } else { "" };
            let extras = extras(system, *explicit);
            format!("multipliers of degree up to {degree} in {kind} derivatives up to order {order}; {extras}{hint}")
        }
        SearchSpace::Degree { degree, bounds } => {
            let clauses = bounds_clauses(system, bounds, Sites::WithinTerm);
            format!("polynomial densities of degree up to {degree}; {clauses}")
        }
        SearchSpace::Stencil(terms) => stencil_space(system, terms),
        SearchSpace::Given { explicit } => given_space(system, *explicit),
        SearchSpace::Integrals => "first integrals".into(),
        SearchSpace::General { arguments } | SearchSpace::Characteristics { arguments } => {
            format!("multipliers that are any smooth functions of {}", arguments.iter().join(", "))
        }
    }
}

pub fn symmetry_space(system: &System, space: &SearchSpace) -> String {
    match space {
        SearchSpace::Ranks { low, high, bounds } => {
            let free = if system.is_solved_in_time() { "" } else { " in the free derivatives," };
            let clauses = bounds_clauses(system, bounds, Sites::AroundN);
            format!("polynomial characteristics{free} of {}; {clauses}", rank_range(low, high))
        }
        SearchSpace::Order { order, degree, explicit } => {
            let extras = extras(system, *explicit);
            format!("characteristics of degree up to {degree} in the free derivatives up to order {order}; {extras}")
        }
        SearchSpace::Degree { degree, bounds } => {
            format!("characteristics of degree up to {degree}; {}", bounds_clauses(system, bounds, Sites::AroundN))
        }
        SearchSpace::Given { explicit } => given_space(system, *explicit),
        SearchSpace::Integrals | SearchSpace::Stencil(_) => law_space(system, space),
        SearchSpace::Characteristics { arguments } => {
            format!("characteristics that are any smooth functions of {}", arguments.iter().join(", "))
        }
        SearchSpace::General { arguments } => {
            format!("vector fields with any smooth functions of {}", arguments.iter().join(", "))
        }
    }
}

pub fn operator_space(system: &System, SearchedOperators { recursion, bounds, .. }: &SearchedOperators) -> String {
    let (low, high) = recursion.tried.iter().map(|tried| tried.rank.clone()).minmax().into_option().unwrap_or_default();
    let values = match &recursion.special_rank {
        Some(rank) => format!("; for generic parameters, and for those with further symmetries of rank 1 to {rank}"),
        None if system.parameters.is_empty() => String::new(),
        None => "; for generic parameters".into(),
    };
    format!(
        "differential operators plus terms symmetry*D{}^(-1)*(adjoint symmetry), all polynomial, of {}; {}{values}",
        system.space[0],
        rank_range(&low, &high),
        bounds_clauses(system, bounds, Sites::AroundN),
    )
}
