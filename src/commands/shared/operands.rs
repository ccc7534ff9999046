//! Reading the operands of the operators and searches, and checking them against the system.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use itertools::Itertools;

use super::binding::is_numbered;
use super::fields::given_field;
use super::job::Job;
use crate::algebra::Symbol;
use crate::jet::{Axis, Core, Expr, Kernel, poles, simplified, split_off_divergence};
use crate::syntax::{Fault, Formula, Parsed, Span, counted};
use crate::system::System;

/// The tables of the parts of an operator cost more than its result, so they are made only up to these sizes.
const FEW_TERMS: usize = 400;
const LOW_ORDER: u32 = 20;

/// Whether an operand is small enough for the parts of an operator to be shown.
pub fn is_small(f: &Expr) -> bool {
    f.len() <= FEW_TERMS && f.order() <= LOW_ORDER && f.reach() <= LOW_ORDER
}

/// The value of an operand. Under a nonlinear assumption, it is put in a form that is exact outright if it is exact
/// modulo that assumption.
pub fn operand(job: &Job, formula: &Formula) -> Parsed<Expr> {
    let (f, assumptions) = (job.value(formula)?, &job.state.assumptions);
    if assumptions.relations.is_empty() {
        return Ok(f);
    }
    let remainder = split_off_divergence(&f, &job.state.axes_of(std::slice::from_ref(&f)), job.context)?.remainder;
    Ok(f + assumptions.apply(&remainder, job.context)? - remainder)
}

/// Refuses names and variables that the system does not know, for which "conserved" would mean nothing.
pub fn check_within(job: &Job, system: &System, expressions: &[Expr]) -> Parsed<()> {
    if let Some(name) = expressions.iter().flat_map(Expr::fields).find(|name| !system.unknowns.contains(name)) {
        let list = system.unknowns.iter().join(", ");
        return Err(Fault::new(format!(
            "`{name}` is not an unknown of the system, which has {list}; `param {name}` makes it a constant"
        )));
    }
    let space = job.state.space_of(expressions);
    if space != system.space && Axis::any_shift(&space) {
        return Err(Fault::new(match system.is_lattice() {
            true => {
                let own = system.axes().iter().join(" and ");
                format!("this uses {}, but the lattice has only {own}", space.iter().join(", "))
            }
            false => "this holds shifts or the index n, but the system is no `lattice`".into(),
        }));
    }
    if space != system.space && system.space.is_empty() {
        return Err(Fault::new(format!(
            "this uses {}, but the only variable of the `ode` is {}",
            space.iter().join(", "),
            system.time
        )));
    }
    if space != system.space {
        let list = space.iter().join(", ");
        return Err(Fault::new(format!(
            "this uses a space variable that the system lacks; add it with `space {list}`"
        )));
    }
    if system.is_static && expressions.iter().any(|f| f.derivative_axes().contains(&system.time)) {
        return Err(Fault::new(format!("this has a derivative in {}, but the system is static", system.time)));
    }
    let new = expressions.iter().flat_map(Expr::parameters).filter(|name| !job.state.is_taken(*name));
    let new = new.sorted().dedup().join(", ");
    if !new.is_empty() {
        job.remarks.note(format!("Taken for constants, though they are not in the system: {new}."));
    }
    Ok(())
}

/// Binds `ans` to the inverse of `f`, with a note on the poles that integrating brought in.
pub fn keep_inverse(job: &mut Job, f: &Expr, flux: &[Expr]) {
    let given = LazyCell::new(|| poles([f]));
    let poles = poles(flux)
        .into_iter()
        .filter(|pole| !given.contains(pole))
        .map(|pole| Expr::from(pole).brief())
        .join(" and by ");
    if !poles.is_empty() {
        job.remarks.note(format!("The flux divides by {poles}; `assume` studies a zero."));
    }
    job.state.set_answer(flux.to_vec());
}

/// Checks a density and its flux as `check_within` does. A name alone is most likely one that is not bound.
pub fn check_density(job: &Job, system: &System, density: &Expr, flux: &[Expr]) -> Parsed<()> {
    check_within(job, system, &flux.iter().chain([density]).cloned().collect_vec())?;
    if let Some(name) = density.parameters().first().filter(|_| density.fields().is_empty()) {
        return Err(Fault::new(format!(
            "the density holds no unknown: `{name}` is not bound, so it is read as a constant"
        )));
    }
    let has_kink =
        |kernel: &Kernel| matches!(kernel.core(), Core::Modulus { argument, .. } if !argument.fields().is_empty());
    if !system.is_lattice() && !system.space.is_empty() && density.kernels().iter().any(has_kink) {
        job.remarks
            .note("This holds only where nothing under `abs` changes sign; each such zero can be a source.".into());
    }
    Ok(())
}

/// Refuses a name such as `G7` that looks like a result, and would be read as a constant.
pub fn check_bound(job: &Job, values: &[Expr], span: &Span) -> Parsed<()> {
    let is_result = |name: &Symbol| ["G", "X", "rho"].iter().any(|stem| is_numbered(name.name(), stem));
    match values.iter().flat_map(Expr::parameters).find(|name| is_result(name) && !job.state.is_taken(*name)) {
        Some(name) if name.name().starts_with('X') => Err(Fault::at(
            span,
            format!("`{name}` is not bound; `symmetries point` binds X1, X2, ..., and `show` lists them"),
        )),
        Some(name) => Err(Fault::at(span, format!("`{name}` is not bound; `show` lists the names"))),
        None => Ok(()),
    }
}

/// The values of an operand that has one for each unknown, after `completed` has had its turn.
fn components(
    job: &Job,
    system: &System,
    formulas: &[Formula],
    noun: &str,
    completed: impl FnOnce(Vec<Expr>) -> Vec<Expr>,
) -> Parsed<Vec<Expr>> {
    let values = job.reader(formulas)?.values(formulas)?;
    let span = formulas[0].span.start..formulas[formulas.len() - 1].span.end;
    check_bound(job, &values, &span)?;
    let values = completed(values);
    if values.len() != system.unknowns.len() {
        let wanted =
            format!("{}, for {}", counted(system.unknowns.len(), "component"), system.unknowns.iter().join(", "));
        return Err(Fault::at(&span, format!("a {noun} of this system has {wanted}, but this has {}", values.len())));
    }
    check_within(job, system, &values)?;
    Ok(values)
}

/// Reads one multiplier for each equation.
pub fn given_multipliers(job: &Job, system: &System, formulas: &[Formula]) -> Parsed<Vec<Expr>> {
    components(job, system, formulas, "multiplier", |values| values)
}

/// Reads the characteristic of a symmetry. The changes of conjugates may be left out, as their equations may.
/// A vector field stands for its characteristic.
pub fn given_characteristic(job: &Job, system: &System, formulas: &[Formula]) -> Parsed<Vec<Expr>> {
    if let [only] = formulas
        && let Some(field) = given_field(job, system, only)?
    {
        return Ok(field.characteristic().iter().map(|part| simplified(part, job.context)).try_collect()?);
    }
    let is_conjugate = |name: &Symbol| name.conjugate() < *name && system.unknowns.contains(&name.conjugate());
    let named = system.unknowns.iter().copied().filter(|name| !is_conjugate(name)).collect_vec();
    components(job, system, formulas, "symmetry", |values| {
        if values.len() != named.len() {
            return values;
        }
        let given: BTreeMap<Symbol, Expr> = named.into_iter().zip(values).collect();
        let change =
            |name: &Symbol| given.get(name).cloned().unwrap_or_else(|| system.conjugate(&given[&name.conjugate()]));
        system.unknowns.iter().map(change).collect()
    })
}
