//! The result of one statement, in the public interface.

use std::fmt;

use super::results::{Law, Proved, Symmetry, System, Verdict};
use crate::render::{View, json, latex};
use crate::results::verdicts::LawVerdict;
use crate::results::{Answer, Export, NamedValue, Reply, component_names};
use crate::runtime::Context;
use crate::search::Determination;
use crate::session::Settings;

const DEFAULT_WIDTH: usize = 80;

/// The result of one statement. A method that does not apply to the statement gives `None` or an empty list.
#[derive(Clone)]
pub struct Output {
    pub(super) command: &'static str,
    pub(super) line: usize,
    pub(super) reply: Reply,
    pub(super) settings: Settings,
}

impl fmt::Debug for Output {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Output").field(&format_args!("{}", self.json())).finish()
    }
}

impl Output {
    /// The system that `pde`, `ode`, `lattice` or `example` has set, or that `assume`, `change`, `reduction` or
    /// `undo` has put in its place.
    ///
    /// ```
    /// let outputs = conslaw::Session::new().run("pde u_t + a*u*u_x = u_xx")?;
    /// let system = outputs[0].system().unwrap();
    /// assert_eq!(system.parameters, ["a"]);
    /// assert_eq!(system.solved[0].0, "u_t");
    /// # Ok::<(), conslaw::Error>(())
    /// ```
    pub fn system(&self) -> Option<System> {
        match &*self.reply.answer {
            Answer::System(new) => Some(System::of(&new.system)),
            Answer::Assumed(new) => new.system.as_deref().map(System::of),
            Answer::Transformed(transformed) => transformed.new.system.as_deref().map(System::of),
            Answer::Undone(undone) => undone.system.as_deref().map(System::of),
            _ => None,
        }
    }

    /// The laws that the statement gave. Those of `symmetries` are the ones that Noether's theorem pairs with them.
    pub fn laws(&self) -> Vec<Law> {
        let law = |export| if let Export::Law(_, law) = export { Some(Law::of(law)) } else { None };
        self.reply.answer.exports().into_iter().filter_map(law).collect()
    }

    /// The symmetries that the statement gave.
    ///
    /// ```
    /// let outputs = conslaw::Session::new().run("example kdv; symmetries rank 1")?;
    /// assert_eq!(outputs[1].symmetries()[0].characteristic, ["u_x"]);
    /// # Ok::<(), conslaw::Error>(())
    /// ```
    pub fn symmetries(&self) -> Vec<Symmetry> {
        let symmetry = |export| if let Export::Symmetry(_, found) = export { Some(Symmetry::of(found)) } else { None };
        self.reply.answer.exports().into_iter().filter_map(symmetry).collect()
    }

    /// What `verify` decided. A law or a symmetry that holds is in [`laws`](Output::laws) or
    /// [`symmetries`](Output::symmetries). A vector of densities holds if all do, and is trivial if all are.
    ///
    /// ```
    /// use conslaw::{Session, Verdict};
    ///
    /// let outputs = Session::new().run("example burgers; verify u; verify u^2")?;
    /// assert!(matches!(outputs[1].verdict(), Some(Verdict::Holds { is_trivial: false, .. })));
    /// assert!(matches!(outputs[2].verdict(), Some(Verdict::Fails { .. })));
    /// # Ok::<(), conslaw::Error>(())
    /// ```
    pub fn verdict(&self) -> Option<Verdict> {
        let of_law = |law: &LawVerdict| Verdict::of(&law.verdict, |fault| std::slice::from_ref(&fault.value));
        match &*self.reply.answer {
            Answer::LawVerdict(law) => Some(of_law(law)),
            Answer::LawVerdicts(laws) => laws.iter().map(of_law).min_by_key(|verdict| match verdict {
                Verdict::Holds { is_trivial, .. } => Some(*is_trivial),
                _ => None,
            }),
            Answer::SymmetryVerdict(symmetry) => Some(Verdict::of(&symmetry.verdict, |defects| defects)),
            _ => None,
        }
    }

    /// The plain values that the statement gave, each after its name: those of an expression, `let`, `euler`,
    /// `homotopy`, `divinv` and `candidate`, the solved equations of a system, or an obstruction.
    ///
    /// ```
    /// let outputs = conslaw::Session::new().run("divinv 2*u*u_x")?;
    /// assert_eq!(outputs[0].values(), [("G".into(), "u^2".into())]);
    /// # Ok::<(), conslaw::Error>(())
    /// ```
    pub fn values(&self) -> Vec<(String, String)> {
        let value = |export| match export {
            Export::Value(named) | Export::ValueIn(_, named) => vec![named],
            Export::Balance(system, balance) => {
                let names = component_names("J", &system.space).into_iter().chain(["source".into()]);
                NamedValue::list(names, &[&balance.flux[..], std::slice::from_ref(&balance.source)].concat())
            }
            _ => Vec::new(),
        };
        self.reply.answer.exports().into_iter().flat_map(value).map(|it| (it.name, it.value.to_string())).collect()
    }

    /// For a search for laws or symmetries, where it proved that its space holds no others. The space of a bare
    /// `findlaws` is that of its first search.
    ///
    /// ```
    /// use conslaw::{Proved, Session};
    ///
    /// let outputs = Session::new().run("example kdv5; findlaws rank 4; findlaws rank 4 generic")?;
    /// assert_eq!(outputs[1].proved(), Some(Proved::InAllCases));
    /// assert_eq!(outputs[2].proved(), Some(Proved::InGenericCase));
    /// # Ok::<(), conslaw::Error>(())
    /// ```
    pub fn proved(&self) -> Option<Proved> {
        match &*self.reply.answer {
            Answer::Symmetries(search) => Some(Proved::of(search.list.findings.proved())),
            answer => answer.law_list().map(|list| Proved::of(list.findings.proved())),
        }
    }

    /// For `findlaws general` and `symmetries point`, the number of independent results for generic parameters and
    /// functions. It is `None` if there are infinitely many, or if the search was stopped before it counted them.
    pub fn dimension(&self) -> Option<usize> {
        let steps = match &*self.reply.answer {
            Answer::Symmetries(search) => &search.list.findings.determination,
            answer => &answer.law_list()?.findings.determination,
        };
        steps.as_ref().and_then(Determination::dimension)
    }

    /// Whether the result is whole. It is not if a search left cases of the parameters open or met a limit.
    pub fn is_complete(&self) -> bool {
        self.reply.answer.is_complete()
    }

    /// Sentences on what was guessed in reading the statement, or left undone.
    pub fn notes(&self) -> &[String] {
        &self.reply.notes
    }

    /// The line that `conslaw --json` prints.
    pub fn json(&self) -> String {
        json::success(self.command, self.line, &self.reply).to_string()
    }

    /// What the command `latex` prints: the formulas of the result in an `align*`, or else its tables.
    ///
    /// ```
    /// let outputs = conslaw::Session::new().run("Dx(u^2)/3")?;
    /// assert_eq!(outputs[0].latex(), "\\begin{align*} & \\frac{2}{3} u u_{x} \\end{align*}\n");
    /// # Ok::<(), conslaw::Error>(())
    /// ```
    pub fn latex(&self) -> String {
        latex::fragment(&self.reply, &Context::default())
    }

    /// The tables and formulas that the prompt shows, without colour. Their layout may change between releases.
    pub fn text(&self) -> String {
        let width = usize::try_from(self.settings.width).ok().filter(|width| *width > 0).unwrap_or(DEFAULT_WIDTH);
        View { width, colour: false, settings: self.settings }.reply(&self.reply, &Context::default())
    }
}
