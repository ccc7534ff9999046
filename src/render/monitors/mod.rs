//! Monitors: each density and flux as a plain function in C, Fortran or Julia, for a solver to call.

mod routine;
mod target;

use std::collections::BTreeMap;

use itertools::Itertools;

use self::routine::Routine;
pub use self::target::Target;
use crate::algebra::parametric::Case;
use crate::algebra::{Coefficient, Symbol};
use crate::jet::constant::stated_conditions;
use crate::jet::substitute::compose;
use crate::jet::{Expr, Var, simplified};
use crate::results::{Export, NamedValue, Record, component_names};
use crate::runtime::{Context, Outcome, bad_input, if_possible};
use crate::search::CheckedResult;
use crate::system::System;

/// The text of a file, and the sentences on what it leaves out.
pub struct Monitors {
    pub text: String,
    pub notes: Vec<String>,
}

/// A law or a balance law, with the names of its functions.
struct Monitored<'a> {
    system: &'a System,
    case: &'a Case,
    parts: Vec<NamedValue>,
    is_family: bool,
}

impl<'a> Monitored<'a> {
    fn of(export: &Export<'a>, number: usize) -> Option<Self> {
        let (system, case, density, flux, source) = match *export {
            Export::Law(system, law) => (system, &law.case, &law.density, &law.flux, None),
            Export::Balance(system, law) => (system, &system.base, &law.density, &law.flux, Some(&law.source)),
            _ => return None,
        };
        let named = |stem: &str, value: &Expr| NamedValue { name: format!("{stem}{number}"), value: value.clone() };
        let mut parts = Vec::from_iter((!system.is_static).then(|| named("rho", density)));
        parts.extend(NamedValue::list(component_names(&format!("J{number}"), &system.space), flux));
        parts.extend(source.map(|source| named("source", source)));
        Some(Monitored { system, case, parts, is_family: matches!(export, Export::Law(_, law) if law.is_family()) })
    }

    /// The value, or else its two parts, in the real and imaginary parts of the complex unknowns.
    fn in_real_numbers(&self, NamedValue { name, value }: &NamedValue, context: &Context) -> Outcome<Vec<NamedValue>> {
        let unknowns = &self.system.unknowns;
        let is_paired = |name: Symbol| unknowns.contains(&name.conjugate());
        let are_all_complex = !self.system.is_real() && !unknowns.iter().any(|name| is_paired(*name));
        let split = |var: Var| {
            let is_conjugate = is_paired(var.name) && var.name.conjugate() < var.name;
            let stem = if is_conjugate { var.name.conjugate() } else { var.name };
            let [real, imaginary] =
                ["re", "im"].map(|part| Expr::from(Var { name: Symbol::new(&format!("{stem}_{part}")), ..var }));
            let imaginary = imaginary.scaled(&Coefficient::imaginary_unit());
            (var, if is_conjugate { real - imaginary } else { real + imaginary })
        };
        let complex = value.vars().into_iter().filter(|var| var.is_field() && (are_all_complex || is_paired(var.name)));
        let value = simplified(&compose(value, &complex.map(split).collect::<BTreeMap<_, _>>(), context)?, context)?;
        if value.is_real() {
            return Ok(vec![NamedValue { name: name.clone(), value }]);
        }
        Ok(NamedValue::list(["re", "im"].map(|part| format!("{name}_{part}")), &value.real_and_imaginary()))
    }

    /// The functions, unless one needs complex numbers.
    fn routines(&self, target: Target, context: &Context) -> Outcome<Option<Vec<Routine>>> {
        let parts = self.parts.iter().map(|part| self.in_real_numbers(part, context)).flatten_ok().try_collect();
        let parts: Option<Vec<NamedValue>> = if_possible(parts)?;
        Ok(parts.and_then(|parts| parts.iter().map(|part| Routine::new(target, part)).collect()))
    }

    /// The sentence on the values of the parameters for which it holds.
    fn conditions(&self) -> Option<String> {
        let zeros = stated_conditions(self.case).into_iter().map(|poly| format!("{} = 0", Expr::from(poly)));
        let others = self.case.nonzero().iter().map(|poly| format!("{} is not 0", Expr::from(poly.clone())));
        Some(zeros.chain(others).join(" and "))
            .filter(|list| !list.is_empty())
            .map(|list| format!("It holds if {list}."))
    }
}

/// The laws of a session as a file of functions. They are numbered through the whole file.
pub fn file(target: Target, records: &[Record], mark: &str, context: &Context) -> Outcome<Monitors> {
    let (mut body, mut notes, mut number) = (String::new(), Vec::new(), 0);
    for record in records {
        let mut statement = Some(format!("\n{}", target.comment(&format!("> {}", record.text))));
        for export in record.reply.answer.exports() {
            context.check()?;
            let Some(law) = Monitored::of(&export, number + 1) else { continue };
            number += 1;
            body.extend(statement.take());
            let routines = if law.is_family { None } else { law.routines(target, context)? };
            let Some(routines) = routines else {
                let reason = if law.is_family {
                    "it is a family with a free function"
                } else {
                    "it has no formula in real numbers"
                };
                notes.push(format!("Law {number} is left out: {reason}."));
                body += &format!("\n{}", target.comment(&notes[notes.len() - 1]));
                continue;
            };
            let title = [format!("Law {number}.")].into_iter().chain(law.conditions()).join(" ");
            body += &format!("\n{}", target.comment(&title));
            body.extend(routines.iter().map(|routine| format!("\n{}", target.function(routine))));
        }
    }
    if number == notes.len() {
        let reason = if number == 0 {
            "`findlaws`, `verify` and `balance` give some"
        } else {
            "families with free functions are left out"
        };
        return bad_input(format!("there is no law to write as a function; {reason}"));
    }
    let head = format!(
        "{mark}\nEach law satisfies D_t rho + Div J = 0, or = source if it has one. On a grid those are forward \
         differences."
    );
    Ok(Monitors { text: target.file(&target.comment(&head), &body), notes })
}
