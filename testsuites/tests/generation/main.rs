//! The generator: exact and underspecified inputs, and its reasons for giving nothing.

mod both_directions;
mod constructs;
mod facts;

use ambigram_compiler::Compiler;
use ambigram_engine::{
    AddMode, FStructure, Generator, Grammar, Obstacle, Parser, SemanticForm, Underspecification, UnitId, Value,
};

fn grammar() -> Grammar {
    Compiler::new().compile_files([("g.lfg", include_str!("../../generation/generation.lfg"))]).unwrap().grammar()
}

fn parsed(grammar: &Grammar, sentence: &str) -> FStructure {
    let mut parser = Parser::new(grammar);
    let mut parse = parser.parse(sentence).unwrap();
    let best = parse.analyses().next();
    best.unwrap_or_else(|| panic!("no analysis of {sentence}")).unwrap().f_structure
}

fn unit_at(f: &FStructure, path: &[&str]) -> UnitId {
    path.iter().fold(f.root(), |unit, name| match f[unit].get(name) {
        Some(Value::Unit(inner)) => *inner,
        other => panic!("{name} is {other:?}"),
    })
}

fn set(f: &mut FStructure, path: &[&str], attribute: &str, atom: Option<&str>) {
    let unit = unit_at(f, path);
    f[unit].attributes.retain(|(name, _)| name != attribute);
    f[unit].attributes.extend(atom.map(|atom| (attribute.into(), Value::Atom(atom.into()))));
}

fn rename(f: &mut FStructure, path: &[&str], predicate: &str) {
    let Some(&Value::Form(form)) = f[unit_at(f, path)].get("PRED") else { panic!("no PRED") };
    f[form].function = Value::Atom(predicate.into());
}

fn loosely(grammar: &Grammar, f: &FStructure, settings: &[(AddMode, &str)]) -> Vec<String> {
    let (mut generator, mut looseness) = (Generator::new(grammar), Underspecification::default());
    settings.iter().for_each(|&(mode, list)| looseness.set(mode, list).unwrap());
    generator.set_underspecification(looseness);
    generator.generate(f).unwrap().iter().collect()
}

fn regenerated(sentence: &str) -> Vec<String> {
    let grammar = grammar();
    loosely(&grammar, &parsed(&grammar, sentence), &[])
}

fn reasons(edit: impl FnOnce(&mut FStructure)) -> Vec<String> {
    let grammar = grammar();
    let mut f = parsed(&grammar, "the heron spears the frog");
    edit(&mut f);
    Generator::new(&grammar).explain("S", &f).unwrap().iter().map(ToString::to_string).collect()
}

#[test]
fn a_shared_value_is_realised_once() {
    for sentence in ["the heron hopes to wade", "the frog the heron hopes to spear"] {
        assert_eq!(regenerated(sentence), [sentence]);
    }
    assert_eq!(
        regenerated("the heron wades and spears the frog"),
        ["the heron spears the frog and wades", "the heron wades and spears the frog"]
    );
}

#[test]
fn members_come_in_every_order_unless_scope_fixes_it() {
    assert_eq!(regenerated("the heron wades daily slowly").len(), 2);
    for sentence in ["the former great heron wades", "the great former heron wades"] {
        assert_eq!(regenerated(sentence), [sentence]);
    }
    let grammar = grammar();
    let mut f = parsed(&grammar, "the former great heron wades");
    for unit in f.units().map(|(unit, _)| unit).collect::<Vec<_>>() {
        f[unit].outscopes.clear();
    }
    assert_eq!(loosely(&grammar, &f, &[]).len(), 2);
}

#[test]
fn the_generation_order_chooses_among_strings() {
    assert_eq!(regenerated("the paddock wades"), ["the frog wades"]);
    let grammar = grammar();
    let mut generator = Generator::new(&grammar);
    generator.set_order(&Default::default());
    let strings = generator.generate(&parsed(&grammar, "the frog spears the pond")).unwrap();
    assert_eq!(strings.packed(100).unwrap(), "the {frog|paddock} spears the {pond|pool}");
}

#[test]
fn predicates_are_found_through_unknown_words_and_concat() {
    for sentence in ["Ardea wades", "the heron takes off", "the heron flapped up"] {
        assert_eq!(regenerated(sentence), [sentence]);
    }
}

#[test]
fn an_infinite_set_says_so_and_begins_with_its_shortest() {
    let grammar = grammar();
    let mut generator = Generator::new(&grammar);
    let strings = generator.generate(&parsed(&grammar, "hooray hooray the heron wades")).unwrap();
    assert!(strings.is_infinite());
    assert_eq!(strings.iter().take(2).collect::<Vec<_>>(), ["hooray the heron wades", "hooray hooray the heron wades"]);
    assert!(!generator.generate(&parsed(&grammar, "the heron wades")).unwrap().is_infinite());
}

#[test]
fn an_infinite_set_holds_as_many_of_its_shortest_as_are_asked_for() {
    let grammar = grammar();
    let mut generator = Generator::new(&grammar);
    generator.set_shortest(30);
    let strings = generator.generate(&parsed(&grammar, "hooray the heron wades")).unwrap();
    let expected: Vec<String> = (1..=30).map(|cheers| "hooray ".repeat(cheers) + "the heron wades").collect();
    assert!(strings.is_infinite());
    assert_eq!(strings.iter().take(30).collect::<Vec<_>>(), expected);
}

#[test]
fn features_are_removed_and_added_as_asked() {
    let grammar = grammar();
    let f = parsed(&grammar, "the heron wades");
    let both = ["the heron waded", "the heron wades"];
    assert_eq!(loosely(&grammar, &f, &[(AddMode::Remove, "TENSE")]), [""; 0]);
    assert_eq!(loosely(&grammar, &f, &[(AddMode::Remove, "TENSE"), (AddMode::Add, "TENSE")]), both);
    assert_eq!(loosely(&grammar, &f, &[(AddMode::Remove, "TENSE"), (AddMode::Add, "TENSE=past")]), both[..1]);
    assert_eq!(loosely(&grammar, &f, &[(AddMode::Remove, "TENSE"), (AddMode::DontAdd, "NUM PRT")]), both);
    assert_eq!(loosely(&grammar, &f, &[(AddMode::Remove, "TENSE"), (AddMode::DontAdd, "TENSE")]), [""; 0]);
    let replaced = [(AddMode::Remove, "TENSE"), (AddMode::Add, "TENSE"), (AddMode::AddOnly, "NUM")];
    assert_eq!(loosely(&grammar, &f, &replaced), [""; 0]);
    let numbers = loosely(&grammar, &f, &[(AddMode::Remove, "NUM"), (AddMode::Add, "NUM")]);
    assert_eq!(numbers, ["the heron wades", "the herons wade"]);
}

#[test]
fn internal_attributes_can_be_left_to_the_grammar() {
    let grammar = grammar();
    let mut f = parsed(&grammar, "the heron wades");
    set(&mut f, &["SUBJ"], "CASE", None);
    assert_eq!(loosely(&grammar, &f, &[]), [""; 0]);
    for setting in [(AddMode::AddOnly, "INTERNALATTRIBUTES"), (AddMode::DontAdd, "EXTERNALATTRIBUTES")] {
        assert_eq!(loosely(&grammar, &f, &[setting]), ["the heron wades"]);
    }
}

#[test]
fn an_input_that_generates_has_no_obstacle() {
    assert_eq!(reasons(|_| {}), [""; 0]);
}

#[test]
fn a_predicate_without_an_entry_is_named() {
    assert_eq!(reasons(|f| rename(f, &[], "gulp")), ["no entry has the PRED 'gulp'"]);
}

#[test]
fn a_predicate_with_other_arguments_is_named() {
    let expected = "no entry with the PRED 'wade' has these arguments and can stand in this place";
    assert_eq!(reasons(|f| rename(f, &[], "wade")), [expected]);
}

#[test]
fn a_stem_that_only_the_morphology_lists_is_not_called_unknown() {
    let grammar = Compiler::new().compile_files(ambigram_testsuites::ENGLISH.iter().copied()).unwrap().grammar();
    let reason = |name: &str| {
        let mut f = FStructure::new();
        let (root, form) = (f.root(), f.add_form(SemanticForm::new(name)));
        f[root].attributes.push(("PRED".into(), Value::Form(form)));
        Generator::new(&grammar).explain("VP", &f).unwrap().remove(0)
    };
    assert_eq!(reason("owl"), Obstacle::UnfittingPredicate("owl".into()));
    assert_eq!(reason("ow"), Obstacle::UnknownPredicate("ow".into()));
}

#[test]
fn an_incomplete_or_incoherent_input_is_called_so() {
    let incomplete = "the input is incomplete: the argument (OBJ) of 'spear' has no PRED";
    assert_eq!(reasons(|f| set(f, &["OBJ"], "PRED", None)), [incomplete]);
    let intransitive = |f: &mut FStructure| {
        rename(f, &[], "wade");
        let Some(&Value::Form(form)) = f[f.root()].get("PRED") else { panic!("no PRED") };
        f[form].thematic.pop();
    };
    assert_eq!(reasons(intransitive), ["the input is incoherent: (OBJ) is no argument of 'wade'"]);
}

#[test]
fn a_feature_that_nothing_supplies_is_named() {
    let unsupplied = |fact: &str| [format!("no rule or entry supplies {fact} here")];
    assert_eq!(reasons(|f| set(f, &["OBJ"], "COLOUR", Some("green"))), unsupplied("(OBJ COLOUR) = green"));
    assert_eq!(reasons(|f| set(f, &[], "TENSE", Some("future"))), unsupplied("(TENSE) = future"));
}

#[test]
fn a_feature_that_the_input_lacks_is_named() {
    let expected = "the grammar needs the feature CASE, which the input lacks";
    assert_eq!(reasons(|f| set(f, &["OBJ"], "CASE", None)), [expected]);
}
