mod algebra;
mod context;
mod jet;
mod laws;
