//! One JSON object for each statement.

use rayon::prelude::*;
use serde_json::{Map, Value, json};

use super::Diagnostic;
use crate::session::Report;
use crate::session::report::Data;

/// Expressions with more terms are written on all threads.
const MANY_TERMS: usize = 2_000;

fn value(data: &Data) -> Value {
    match data {
        Data::Null => Value::Null,
        Data::Flag(flag) => (*flag).into(),
        Data::Count(count) => (*count).into(),
        Data::Text(text) => text.as_str().into(),
        Data::Math(expr) if expr.len() > MANY_TERMS && expr.is_polynomial() => {
            let chunks = expr
                .terms()
                .par_chunks(MANY_TERMS)
                .map(|terms| crate::jet::Expr::from_terms(terms.to_vec()).to_string());
            let chunks: Vec<String> = chunks.collect();
            let signed =
                |chunk: String| chunk.strip_prefix('-').map_or((false, chunk.clone()), |rest| (true, rest.into()));
            crate::jet::notation::join(chunks.into_iter().map(signed)).into()
        }
        Data::Math(expr) => expr.to_string().into(),
        Data::List(items) => items.iter().map(value).collect(),
        Data::Map(entries) => Value::Object(entries.iter().map(|(key, entry)| (key.clone(), value(entry))).collect()),
    }
}

fn start(command: &str, line: usize, ok: bool) -> Map<String, Value> {
    [("command".into(), command.into()), ("line".into(), line.into()), ("ok".into(), ok.into())].into_iter().collect()
}

pub fn success(command: &str, line: usize, report: &Report) -> Value {
    let mut object = start(command, line, true);
    object.extend(report.fields.iter().map(|(name, data)| ((*name).to_owned(), value(data))));
    object.into()
}

pub fn failure(command: &str, line: usize, error: &Diagnostic) -> Value {
    let mut object = start(command, line, false);
    object.insert("error".into(), json!({ "message": error.message, "line": error.line, "column": error.column }));
    object.into()
}
