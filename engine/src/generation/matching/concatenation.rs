//! CONCAT against the input, which has the whole but may not have its parts.

use super::{Matcher, Progress};
use crate::generation::site::Site;
use crate::image::instruction::Operand;

/// Whether `parts` can make `whole`, where an unknown part can be any text.
fn could_spell<'t>(parts: impl Iterator<Item = Option<&'t str>>, whole: &str) -> bool {
    let parts: Vec<Option<&str>> = parts.collect();
    let mut runs = parts.split(Option::is_none).map(|run| run.iter().flatten().copied().collect::<String>());
    let Some(rest) = whole.strip_prefix(&runs.next().unwrap_or_default()) else { return false };
    let Some(last) = runs.next_back() else { return rest.is_empty() };
    rest.strip_suffix(&last).and_then(|rest| runs.try_fold(rest, |rest, run| Some(rest.split_once(&run)?.1))).is_some()
}

impl Matcher<'_> {
    /// The whole must be in the input, with each known part in its place.
    pub(super) fn concat(&self, list: u32, frame: usize) -> Progress {
        let spelling = |&word: &u32| match self.site(Operand::from_word(word), frame)? {
            Site::Atom(atom) => self.sites.input.spelling(atom, &self.sites.tables),
            _ => None,
        };
        let (last, parts) = self.sites.tables.list(list).split_last()?;
        match (spelling(last), self.site(Operand::from_word(*last), frame)) {
            (Some(whole), _) => could_spell(parts.iter().map(spelling), whole).then_some(true),
            // Conjuncts that differ in theirs only seem to have none.
            (None, Some(Site::Absent)) => {
                let spread = self.spread_of(Operand::from_word(*last), frame)?;
                spread.iter().all(|own| matches!(own.1, Site::Atom(_))).then_some(true)
            }
            (None, site) => Some(site.is_some()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::could_spell;

    #[test]
    fn known_parts_must_stand_in_their_places() {
        let fits = |parts: &str| could_spell(parts.split(' ').map(|part| (part != "?").then_some(part)), "unregoup");
        assert_eq!(["un re go up", "un ?", "? up", "? re ? up", "? ? un ?", "?"].map(fits), [true; 6]);
        assert_eq!(["un re", "re ?", "? go", "? go ? re ?", "unreg ? goup", "? re up"].map(fits), [false; 6]);
    }
}
