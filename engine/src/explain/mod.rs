//! Why a sentence has no analysis, and what tells its analyses apart when it has several.
//!
//! An [`Explainer`] names the stage at which a sentence fails. It gives schemata by the numbers
//! that the compiler's `with_origins` puts in a grammar, so it needs a grammar that was compiled so.
//! An [`Ambiguity`] works on the ordinary grammar. Both work on the packed forest, and list no trees.

mod ambiguity;
mod backbone;
mod draft;
mod edits;
mod explainer;
mod likeness;
mod mending;
mod repair;
mod substitutes;
mod transposition;
mod trial;
mod words;

pub use self::ambiguity::{Ambiguity, Chosen, Defeat, Loss};
pub use self::backbone::{NoTree, Piece};
pub use self::edits::{Change, ChangeKind};
pub use self::explainer::{Explainer, Failure, NearMisses};
pub use self::repair::Repair;
pub use self::transposition::Transposition;
pub use self::words::{BadWord, Reading};
pub use crate::fault::{Evidence, Fault, FaultKind, Miss};
pub use crate::morphology::alignment::Span;
#[doc(hidden)]
pub use crate::morphology::alignment::excerpt;
pub use crate::solver::discriminants::fact::{Discriminant, DiscriminantKind};
