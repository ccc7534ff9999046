//! The step sizes of a scheme, which are told by their names.

use super::System;
use crate::algebra::{Poly, Symbol};
use crate::jet::Axis;

/// An index, the continuous variable that it samples, and the distance between two of its sites.
#[derive(Clone, Copy, Debug)]
pub struct StepSize {
    pub index: Axis,
    pub variable: Axis,
    pub size: Symbol,
}

impl System {
    /// The step of each index, with that of time first. `None` unless each has one among the parameters.
    pub fn step_sizes(&self) -> Option<Vec<StepSize>> {
        let grid = self.grid()?;
        let named = |variable: Axis, others: &[&str]| {
            let own = ["d", "Delta", "Delta_", "delta_", "h", "h_"].map(|stem| format!("{stem}{variable}"));
            let mut names = own.iter().map(String::as_str).chain(others.iter().copied()).map(Symbol::new);
            names.find(|name| self.parameters.contains(name))
        };
        let mut steps = Vec::new();
        if let Some(index) = grid.time() {
            let others = if self.space.is_empty() { &["tau", "h", "k", "epsilon"][..] } else { &["tau", "k"] };
            steps.push(StepSize { index, variable: Axis::T, size: named(Axis::T, others)? });
        }
        let variables = Axis::USUAL.into_iter().filter(|variable| *variable != self.time);
        for ((index, variable), number) in grid.space().zip(variables).zip(1..) {
            let size = named(variable, &[&format!("h{number}"), "h"]).or_else(|| named(Axis::X, &["Delta"]))?;
            steps.push(StepSize { index, variable, size });
        }
        Some(steps)
    }

    /// Whether a polynomial keeps its sign by the meaning of its parameters: they are rates of reactions, or steps.
    pub fn has_one_sign(&self, poly: &Poly) -> bool {
        let steps = if self.is_scheme() { self.step_sizes().unwrap_or_default() } else { Vec::new() };
        let is_step = |name: &Symbol| steps.iter().any(|step| step.size == *name);
        poly.has_one_sign() && (self.is_network || poly.symbols().iter().all(is_step))
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use crate::testing::system;

    #[test]
    fn a_name_that_says_its_variable_comes_before_a_letter() {
        let steps = |statement: &str| Some(system(statement).step_sizes()?.iter().map(|step| step.size).join(" "));
        assert_eq!(steps("scheme u[n+1,j] = u + k*dt*(u[n,j+1] - u)/h").unwrap(), "dt h");
        assert_eq!(steps("scheme q[n+1] = q + h*k*q").unwrap(), "h");
        assert_eq!(steps("lattice u_t[i,j] = (u[i+1,j] - u[i,j+1])/dx").unwrap(), "dx dx");
        assert_eq!(steps("scheme u[n+1,j] = u + r*(u[n,j+1] - u)"), None);
    }
}
