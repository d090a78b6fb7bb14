//! What is written for TeX. `.ci/latex` compiles such documents.

use crate::folder::{Folder, Output, assert_has};

fn converted(text: &str) -> Output {
    Folder::with(&[]).pipe(text, "convert --format latex")
}

fn tree(depth: usize, width: usize) -> String {
    let words = vec![r#"{"category":"N","children":[{"word":"mouse"}]}"#; width].join(",");
    let (open, close) = (r#"{"category":"S","children":["#.repeat(depth), "]}".repeat(depth));
    format!(r#"{{"units":[{{}}],"tree":{open}{words}{close}}}"#)
}

#[test]
fn a_phrase_that_runs_from_right_to_left_is_one_stretch() {
    let document = converted(r#"[A "x ינשוף צד. y"]"#).exits(0).stdout;
    assert_has(&document, &[r"x \rtl{\script{Hebrew}{ינשוף} \script{Hebrew}{צד}}. y"]);
}

#[test]
fn signs_are_set_as_mathematics_and_ligatures_are_broken() {
    let document = converted(r#"[A "sg ≠ pl" B "--<<"]"#).exits(0).stdout;
    assert_has(&document, &[r"sg $\neq$ pl", r"-\/-\textless{}\/\textless{}"]);
}

#[test]
fn a_deep_matrix_is_set_from_the_inside_out() {
    let document = converted(&format!("{}x{}", "[A ".repeat(40), "]".repeat(40))).exits(0).stdout;
    let order = [r"\fspart{1}", r"\fspart{2}", r"\fsuse{1}", r"\fitted{\fs", r"\fsuse{2}"];
    assert!(order.map(|piece| document.find(piece).unwrap()).is_sorted());
    assert_eq!(document.matches(r"\attr{A}").count(), 40);
}

#[test]
fn what_tex_cannot_set_is_a_limit_and_leaves_a_whole_document() {
    let tall: String = (0..1_500).map(|n| format!("A{n} x ")).collect();
    for item in [tree(700, 1), tree(1, 600), format!("[{tall}]")] {
        let output = converted(&format!("{item}\n[A kept]")).exits(1);
        assert_has(&output.stderr, &["limit: ", "is larger than TeX can set"]);
        assert_eq!(output.stdout.matches(r"\subsection").count(), 1);
        assert_has(&output.stdout, &["kept", r"\end{document}"]);
    }
}

#[test]
fn only_a_deep_tree_is_placed_node_by_node() {
    assert_has(&converted(&tree(13, 2)).exits(0).stdout, &[r"\Tree", "[.{N} {mouse} ]"]);
    let document = converted(&tree(14, 2)).exits(0).stdout;
    assert_eq!([r"\Tree", r"\node", r"\draw"].map(|piece| document.matches(piece).count()), [0, 18, 17]);
}
