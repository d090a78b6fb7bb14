//! Flag diacritics, such as `@U.CASE.acc@`: features that a path sets and tests as it goes.

use smallvec::SmallVec;

use crate::image::tables::{Flag, NONE};
use crate::interner::Interner;

/// Numbers each setting of the features, which is a sorted list of pairs of a feature and twice
/// its value. One more than that is the value's negation.
#[derive(Default)]
pub struct Settings(Interner<(u32, u32)>);

impl Settings {
    /// The settings after a flag diacritic, unless it blocks the path.
    pub fn after(&mut self, Flag { operation, feature, value }: Flag, settings: u32) -> Option<u32> {
        let mut pairs = SmallVec::<[(u32, u32); 8]>::from_slice(self.0.get(settings));
        let old = pairs.iter().position(|pair| pair.0 == feature).map(|at| pairs.remove(at).1);
        let (wanted, has_value) = (value.wrapping_mul(2), value != NONE);
        let is_compatible = old.is_none_or(|old| old == wanted || old & 1 != 0 && old != wanted + 1);
        let new = match char::from(operation as u8) {
            'P' => Some(wanted),
            'N' => Some(wanted + 1),
            'C' => None,
            'U' => Some(is_compatible.then_some(wanted)?),
            'R' => return (if has_value { old == Some(wanted) } else { old.is_some() }).then_some(settings),
            'D' => return (old.is_none() || has_value && !is_compatible).then_some(settings),
            _ => return (old == pairs.iter().find(|pair| pair.0 == value).map(|pair| pair.1)).then_some(settings),
        };
        pairs.extend(new.map(|new| (feature, new)));
        pairs.sort_unstable();
        Some(self.0.intern(&pairs))
    }
}
