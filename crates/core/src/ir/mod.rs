//! The typed IR.
//!
//! A front end never sees an instruction. It holds typed handles ([`Int`], [`Bool`], [`Line`],
//! [`Text`]) and combines them through a [`Builder`], whose methods accept only the right types.
//! So an ill-typed expression cannot be built, and the evaluator checks no types.

mod builder;
mod conversions;
mod handle;
mod instruction;
mod listing;
mod operations;

pub(crate) use builder::Draft;
pub use builder::{Block, Builder, Mark};
pub(crate) use handle::Register;
pub use handle::{Array, Bool, Comparison, Fact, Int, Line, Operand, Text, Var, Variable};
pub use instruction::{Digits, IntOp};
pub(crate) use instruction::{Guard, LineForm, Op, Search, Site, Target, TextOp};
pub use listing::Listed;
pub(crate) use listing::list;
