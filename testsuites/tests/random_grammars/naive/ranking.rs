//! What an optimality order says of a bag of marks.

use crate::syntax::Name;

#[derive(Clone, Copy)]
pub struct Order<'a>(pub &'a [Vec<Name>]);

impl Order<'_> {
    /// The rank of a mark or keyword, and how the order spells it.
    fn find(&self, mark: Name) -> Option<(usize, Name)> {
        let mut listed = self.0.iter().enumerate().flat_map(|(rank, marks)| marks.iter().map(move |&m| (rank, m)));
        listed.find(|(_, spelt)| spelt.trim_start_matches(['+', '*']) == mark)
    }

    /// How often `keyword` stands to the right of `mark`.
    fn behind(&self, mark: Name, keyword: Name) -> usize {
        self.find(mark).map_or(0, |(rank, _)| self.0[rank..].iter().filter(|rank| rank.contains(&keyword)).count())
    }

    pub fn passes(&self) -> usize {
        1 + self.0.iter().filter(|rank| rank.contains(&"STOPPOINT")).count()
    }

    pub fn allows(&self, mark: Name, pass: usize) -> bool {
        self.behind(mark, "NOGOOD") == 0 && self.behind(mark, "STOPPOINT") <= pass
    }

    pub fn prunes_trees(&self, mark: Name) -> bool {
        self.behind(mark, "CSTRUCTURE") > 0
    }

    pub fn is_ungrammatical(&self, mark: Name) -> bool {
        self.find(mark).is_some_and(|(rank, spelt)| spelt.starts_with('*') && !self.0[rank].contains(&"NEUTRAL"))
    }

    /// The cost at each rank. The least profile is the best.
    pub fn profile(&self, marks: impl IntoIterator<Item = Name>) -> Vec<i32> {
        let mut profile = vec![0; self.0.len()];
        for (rank, spelt) in marks.into_iter().filter_map(|mark| self.find(mark)) {
            if !self.0[rank].contains(&"NEUTRAL") {
                profile[rank] += if spelt.starts_with('+') { -1 } else { 1 };
            }
        }
        profile
    }
}
