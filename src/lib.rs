mod algebra;
mod context;
mod jet;
