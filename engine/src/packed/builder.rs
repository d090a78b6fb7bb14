//! Gathers contexted facts, keeping the contexts and the variables few.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::facts::{Choice, Context, Fact, Packed, Term};
use super::unpack::Unpacked;
use crate::budget::deeper;
use crate::fstructure::{FStructure, FormId, Value};
use crate::tree::{Tree, TreeNode};

/// How deep semantic forms are written inside one another before a variable takes over.
pub const FORM_DEPTH: usize = 8;
/// After this many forms in one term, one that it has had already is written without its arguments.
/// A form that holds itself several times would otherwise fill the memory.
const FORMS_IN_FULL: usize = 64;

#[derive(Default)]
pub struct Builder {
    choices: Vec<Choice>,
    definitions: IndexSet<Vec<Context>, FxBuildHasher>,
    facts: IndexMap<Fact, Vec<Context>, FxBuildHasher>,
    /// Variables that are the same as some term wherever they occur.
    aliases: FxHashMap<u32, Term>,
    variables: u32,
    nodes: u32,
}

impl Builder {
    pub fn variable(&mut self) -> u32 {
        self.variables += 1;
        self.variables - 1
    }

    pub fn node(&mut self) -> u32 {
        self.nodes += 1;
        self.nodes
    }

    /// The contexts of `count` alternatives within `context`.
    pub fn choose(&mut self, count: usize, context: Context) -> Vec<Context> {
        if count == 1 {
            return vec![context];
        }
        self.choices.push(Choice { alternatives: count, context, selected: None });
        (0..count).map(|alternative| Context::Alternative(self.choices.len() - 1, alternative)).collect()
    }

    /// The disjunction of `contexts`. All the alternatives of a choice amount to its own context.
    pub fn either(&mut self, mut contexts: Vec<Context>) -> Context {
        loop {
            contexts.sort_unstable();
            contexts.dedup();
            let choice =
                |context: &Context| if let Context::Alternative(choice, _) = context { Some(*choice) } else { None };
            let groups = contexts.chunk_by(|a, b| choice(a).is_some() && choice(a) == choice(b));
            let merge = |group: &[Context]| match choice(&group[0]).map(|choice| &self.choices[choice]) {
                Some(whole) if whole.alternatives == group.len() => vec![whole.context.clone()],
                _ => group.to_vec(),
            };
            let merged: Vec<Context> = groups.flat_map(merge).collect();
            match contexts.len() {
                _ if contexts[0] == Context::True => return Context::True,
                1 => return contexts.swap_remove(0),
                size if size == merged.len() => return Context::Defined(self.definitions.insert_full(contexts).0),
                _ => contexts = merged,
            }
        }
    }

    pub fn state(&mut self, context: &Context, fact: Fact) {
        self.facts.entry(fact).or_default().push(context.clone());
    }

    /// Puts `marks`, which are sorted, on a node. One that repeats starts another set.
    pub fn mark(&mut self, context: &Context, node: u32, marks: &[String]) {
        for marks in marks.chunk_by(|a, b| a != b) {
            let (value, set) = (Term::Variable(self.variable()), Term::Variable(self.variable()));
            self.state(context, Fact::Node { node, value: value.clone() });
            self.state(context, Fact::Attribute { owner: value, name: "o::".into(), value: set.clone() });
            for mark in marks {
                self.state(context, Fact::Member { member: Term::Atom(mark.clone()), set: set.clone() });
            }
        }
    }

    pub fn alias(&mut self, variable: u32, term: Term) {
        self.aliases.insert(variable, term);
    }

    fn resolve(&self, term: &mut Term, depth: usize) {
        while let Term::Variable(variable) = term
            && let Some(alias) =
                self.aliases.get(variable).filter(|alias| depth < FORM_DEPTH || !matches!(alias, Term::Form { .. }))
        {
            *term = alias.clone();
        }
        if let Term::Form { parts, .. } = term {
            parts.iter_mut().for_each(|part| self.resolve(part, depth + 1));
        }
    }

    /// Variable 0 must be the root.
    pub fn finish(mut self) -> Packed {
        let stated: Vec<(Fact, Context)> =
            std::mem::take(&mut self.facts).into_iter().map(|(fact, contexts)| (fact, self.either(contexts))).collect();
        for (fact, _) in stated.iter().filter(|(_, context)| *context == Context::True) {
            let Fact::Equal(mut a, mut b) = fact.clone() else { continue };
            self.resolve(&mut a, 0);
            self.resolve(&mut b, 0);
            if let (Term::Variable(variable), other @ (Term::Variable(_) | Term::Atom(_)))
            | (other @ Term::Atom(_), Term::Variable(variable)) = (a, b)
                && other != Term::Variable(variable)
            {
                self.alias(variable, other);
            }
        }
        for (mut fact, context) in stated {
            fact.terms_mut().into_iter().for_each(|term| self.resolve(term, 0));
            match fact {
                Fact::Equal(a, b) if a == b => {}
                Fact::Equal(a, b @ Term::Variable(_)) if !matches!(a, Term::Variable(_)) => {
                    self.state(&context, Fact::Equal(b, a))
                }
                fact => self.state(&context, fact),
            }
        }
        let mut root = Term::Variable(0);
        self.resolve(&mut root, 0);
        let mut variables = IndexSet::<Term, FxBuildHasher>::from_iter([root]);
        let mut facts = Vec::new();
        for (mut fact, contexts) in std::mem::take(&mut self.facts) {
            let mut renumber = |term: &mut Term| {
                if let Term::Variable(_) = term {
                    *term = Term::Variable(variables.insert_full(term.clone()).0 as u32);
                }
            };
            fact.terms_mut().into_iter().for_each(|term| term.edit(&mut renumber));
            facts.push((self.either(contexts), fact));
        }
        Packed {
            choices: self.choices,
            definitions: self.definitions.into_iter().map(Context::Or).collect(),
            facts,
            distributed: Vec::new(),
        }
    }
}

impl Packed {
    /// One choice among whole analyses. What they have in common is stated once.
    pub fn of_analyses(readings: &[Unpacked]) -> Packed {
        let size = readings.iter().map(|reading| reading.f_structure.units().count()).max().unwrap_or(0);
        let mut builder = Builder { variables: size as u32, ..Builder::default() };
        let mut nodes = FxHashMap::default();
        let contexts = if readings.is_empty() { Vec::new() } else { builder.choose(readings.len(), Context::True) };
        for (Unpacked { tree, f_structure, marks, .. }, context) in readings.iter().zip(contexts) {
            let units = f_structure.units().map(|(id, _)| Value::Unit(id)).zip(0..);
            let numbers = units.chain(forms_in_order(f_structure, tree.as_ref()).into_iter().zip(0..)).collect();
            let mut writer =
                Writer { builder: &mut builder, context, f_structure, numbers, nodes: &mut nodes, place: (0, 0) };
            writer.f_structure();
            let root = tree.as_ref().map_or(0, |tree| writer.node(tree.root()));
            writer.builder.mark(&writer.context, root, marks);
        }
        builder.finish()
    }

    /// A c-structure alone. Its terminals come from left to right.
    pub(super) fn of_tree(tree: &Tree) -> Packed {
        let (builder, nodes, f_structure) = (&mut Builder::default(), &mut FxHashMap::default(), &FStructure::new());
        let numbers = FxHashMap::default();
        Writer { builder, context: Context::True, f_structure, numbers, nodes, place: (0, 0) }.node(tree.root());
        Packed { facts: builder.facts.drain(..).map(|(fact, _)| (Context::True, fact)).collect(), ..Packed::default() }
    }
}

/// The semantic forms in the order of the words that head their units, as XLE numbers them.
fn forms_in_order(f_structure: &FStructure, tree: Option<&Tree>) -> IndexSet<Value, FxBuildHasher> {
    let (mut units, mut stack) = (Vec::new(), Vec::from_iter(tree.map(Tree::root)));
    while let Some(node) = stack.pop() {
        units.extend(node.unit().filter(|_| node.children().any(TreeNode::is_word)));
        stack.extend(node.children().rev());
    }
    let heads = units.into_iter().filter_map(|unit| f_structure[unit].get("PRED").cloned());
    let forms = f_structure.forms().map(|(id, _)| Value::Form(id));
    heads.filter(|head| matches!(head, Value::Form(_))).chain(forms).collect()
}

/// How many words have been passed, and how many empty constituents since the last of them.
type Place = (usize, usize);

/// A label, where it ends, its parts, and whether it is a whole constituent.
type Subtree = (String, Place, [Option<u32>; 2], bool);

struct Writer<'a> {
    builder: &'a mut Builder,
    context: Context,
    f_structure: &'a FStructure,
    numbers: FxHashMap<Value, u32>,
    /// Equal subtrees over the same words are one node.
    nodes: &'a mut FxHashMap<Subtree, u32>,
    place: Place,
}

impl Writer<'_> {
    fn term(&self, value: &Value) -> Term {
        self.nested(value, 0, &mut Vec::new())
    }

    /// `written` has the forms that the term has so far.
    fn nested(&self, value: &Value, depth: usize, written: &mut Vec<FormId>) -> Term {
        match value {
            Value::Atom(name) => Term::Atom(name.clone()),
            Value::Instance(name) => Term::Atom(format!("{name}_")),
            Value::Unit(_) => Term::Variable(self.numbers[value]),
            Value::Form(id) => {
                let form = &self.f_structure[*id];
                let is_full = depth < FORM_DEPTH && (written.len() < FORMS_IN_FULL || !written.contains(id));
                written.extend(is_full.then_some(*id));
                let parts = [&form.function].into_iter().chain(&form.thematic).chain(&form.nonthematic);
                let parts = parts
                    .map(|part| if is_full { self.nested(part, depth + 1, written) } else { Term::Atom("NULL".into()) })
                    .collect();
                Term::Form { id: self.numbers[value], parts, thematic: form.thematic.len() }
            }
        }
    }

    fn f_structure(&mut self) {
        for (id, unit) in self.f_structure.units() {
            let owner = || self.term(&Value::Unit(id));
            let attributes = unit.attributes.iter().map(|(name, value)| Fact::Attribute {
                owner: owner(),
                name: name.clone(),
                value: self.term(value),
            });
            let members = unit.members.iter().map(|member| Fact::Member { member: self.term(member), set: owner() });
            let scopes = unit
                .outscopes
                .iter()
                .map(|&narrow| Fact::Outscopes { wide: owner(), narrow: self.term(&Value::Unit(narrow)) });
            let bare = (unit.attributes.is_empty() && unit.members.is_empty()).then(|| Fact::Exists(owner()));
            let facts: Vec<Fact> = attributes.chain(members).chain(scopes).chain(bare).collect();
            facts.into_iter().for_each(|fact| self.builder.state(&self.context, fact));
        }
    }

    fn number(&mut self, label: &str, parts: [Option<u32>; 2], is_whole: bool) -> u32 {
        *self.nodes.entry((label.to_owned(), self.place, parts, is_whole)).or_insert_with(|| self.builder.node())
    }

    fn node(&mut self, tree: TreeNode<'_>) -> u32 {
        if tree.is_word() {
            let node = self.number(tree.label(), [None; 2], false);
            self.place = (self.place.0 + 1, 0);
            self.builder.state(&self.context, Fact::Terminal { node, form: tree.label().into(), tokens: Vec::new() });
            return node;
        }
        let mut daughters: Vec<Option<u32>> = tree.children().map(|child| Some(deeper(|| self.node(child)))).collect();
        if daughters.is_empty() {
            daughters.push(None);
            self.place.1 += 1;
        }
        let (mut left, last) = (None, daughters.len() - 1);
        for (at, right) in daughters.into_iter().enumerate() {
            let node = self.number(tree.label(), [left, right], at == last);
            self.builder.state(&self.context, Fact::Subtree { node, category: tree.label().into(), left, right });
            if let Some(&unit) = tree.unit().and_then(|unit| self.numbers.get(&Value::Unit(unit))) {
                self.builder.state(&self.context, Fact::Phi { node, value: Term::Variable(unit) });
            }
            left = Some(node);
        }
        left.unwrap_or(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fstructure::SemanticForm;

    #[test]
    fn a_form_that_holds_itself_many_times_is_written_and_read_back() {
        let mut f_structure = FStructure::new();
        let (root, form) = (f_structure.root(), f_structure.add_form(SemanticForm::new("echo")));
        f_structure[form].thematic = vec![Value::Form(form); 30];
        f_structure[root].attributes.push(("PRED".into(), Value::Form(form)));
        let facts = f_structure.facts();
        let packed = Packed::of_analyses(&[Unpacked { tree: None, f_structure, marks: Vec::new(), optimal: true }]);
        assert_eq!(packed.analyses().next().unwrap().unwrap().f_structure.facts(), facts);
    }
}
