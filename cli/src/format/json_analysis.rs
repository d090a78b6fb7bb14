//! One analysis as JSON: its rank, tree, f-structure and argument structure.

use ambigram_engine::packed::unpack::Unpacked;
use ambigram_engine::{Analysis, FStructure, Tree};

use super::json::{Json, Numbers};
use crate::arguments::Part;

impl Json {
    pub fn analysis(&mut self, analysis: &Analysis) {
        self.parts(analysis.optimal, &analysis.marks, Some(&analysis.tree), &analysis.f_structure, None);
    }

    pub fn analyses(&mut self, analyses: &[Unpacked], only: Option<Part>) {
        self.array(analyses, |json, Unpacked { optimal, marks, tree, f_structure, .. }| {
            json.parts(*optimal, marks, tree.as_ref(), f_structure, only);
        });
    }

    fn parts(
        &mut self,
        optimal: bool,
        marks: &[String],
        tree: Option<&Tree>,
        f_structure: &FStructure,
        only: Option<Part>,
    ) {
        let numbers = Numbers::of(f_structure);
        self.object(|json| {
            json.key("optimal").literal(optimal);
            json.key("marks").strings(marks);
            if let Some(tree) = tree.filter(|_| Part::Tree.is_shown(only, f_structure)) {
                json.key("tree").tree(tree.root(), &numbers);
            }
            if Part::Fstructure.is_shown(only, f_structure) {
                json.key("fstructure").f_structure(f_structure, &numbers);
            }
            if Part::Arguments.is_shown(only, f_structure) {
                json.key("arguments").argument_structure(f_structure, &numbers);
            }
        });
    }
}
