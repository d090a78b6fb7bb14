//! The solutions of a sentence as a forest whose derivations carry facts.
//!
//! Going up, each class is split into *variants* by the words behind its visible semantic forms.
//! Coming down, each variant is split by what its nodes without a PRED are called in the end.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::fact::{Fact, MERGED, Name, Names, UNKNOWN, path};
use super::passage::{Passage, Reference};
use crate::bitset::BitSet;
use crate::budget::{Budget, deeper};
use crate::error::Error;
use crate::image::symbol::Symbol;
use crate::image::tables::{NONE, Run};
use crate::interner::{Interner, NOTHING};
use crate::morphology::alignment::{Alignment, Span};
use crate::packed::surface::is_sublexical;
use crate::solver::combine::Summary;
use crate::solver::edge::{Derivation, Solver};
use crate::solver::extent::Extent;
use crate::solver::machine::Role;

/// Splitting may add this many derivations. Beyond that, facts about f-structures are left out.
const MAX_ADDED: usize = 1_000_000;
const TOO_LARGE: Error = Error::Limit("the forest is too large to find what tells its analyses apart");
/// The most bits that the search for repeated facts may take: half a gigabyte.
const MAX_BITS: usize = 1 << 32;
const LONGEST_NAME: usize = 4;

/// A derivation whose parts are nodes of the forest.
#[derive(Clone, Copy)]
pub struct Link {
    pub derivation: Derivation,
    facts: u32,
}

pub struct Forest {
    /// Each with the class that it is part of, and its links. Parts come before wholes, and the root last.
    pub nodes: Vec<(u32, Run)>,
    pub links: Vec<Link>,
    lists: Interner,
    pub facts: IndexSet<Fact, FxBuildHasher>,
    pub names: Names,
    /// The facts that are not reported exactly once by each analysis that has them.
    pub unreliable: BitSet,
}

impl Link {
    pub fn parts(&self) -> impl Iterator<Item = usize> + use<> {
        let parts = [self.derivation.left, self.derivation.daughter];
        parts.into_iter().filter(|&node| node != NONE).map(|node| node as usize)
    }
}

impl Forest {
    /// The forest of the class `root`, over a lattice that ends at `end`.
    pub fn of(
        solver: &mut Solver<'_>,
        root: u32,
        end: u32,
        alignment: &Alignment,
        budget: &mut Budget,
    ) -> Result<Forest, Error> {
        let extents = solver.extents(root, end);
        let passages = solver.passages(&extents, budget)?;
        match Builder::new(solver, &extents, alignment, &passages).finish(budget) {
            Err(Error::Limit(_)) => Builder::new(solver, &extents, alignment, &FxHashMap::default()).finish(budget),
            result => result,
        }
    }

    pub fn facts_of(&self, link: &Link) -> &[u32] {
        self.lists.get(link.facts)
    }

    /// Finds the facts that one analysis can report twice, which sums would count twice.
    fn find_repeats(&mut self, budget: &mut Budget) -> Result<(), Error> {
        if self.nodes.len().saturating_mul(self.facts.len()) > MAX_BITS {
            return Err(TOO_LARGE);
        }
        let (mut below, empty) = (Vec::<BitSet>::with_capacity(self.nodes.len()), BitSet::default());
        for &(_, links) in &self.nodes {
            let mut all = BitSet::default();
            for link in links.of(&self.links) {
                budget.tick()?;
                let parts = [link.derivation.left, link.derivation.daughter];
                let [left, daughter] = parts.map(|part| below.get(part as usize).unwrap_or(&empty));
                if left.meets_within(daughter, left) {
                    left.iter().filter(|&fact| daughter.has(fact)).for_each(|fact| _ = self.unreliable.insert(fact));
                }
                let own = self.lists.get(link.facts);
                for (at, &fact) in own.iter().enumerate() {
                    if left.has(fact) || daughter.has(fact) || own[..at].contains(&fact) {
                        self.unreliable.insert(fact);
                    }
                    all.insert(fact);
                }
                all.add_all(left);
                all.add_all(daughter);
            }
            below.push(all);
        }
        Ok(())
    }
}

impl Solver<'_> {
    /// By outcome, for the classes that have extents.
    fn passages(&mut self, extents: &[Option<Extent>], budget: &mut Budget) -> Result<FxHashMap<u32, Passage>, Error> {
        let mut passages = FxHashMap::default();
        for class in (0..extents.len()).filter(|&class| extents[class].is_some()) {
            for derivation in self.classes[class].derivations.of(&self.derivations) {
                if passages.contains_key(&derivation.outcome) {
                    continue;
                }
                let inputs = [derivation.left, derivation.daughter]
                    .map(|part| self.classes.get(part as usize).map_or(Summary::default(), |part| part.summary));
                let (action, demand) = (self.steps[derivation.step as usize].action, self.classes[class].demand);
                self.combiner.revisit(action, inputs, demand, budget, |combiner, outcome| {
                    passages.insert(outcome, combiner.passage());
                })?;
            }
        }
        Ok(passages)
    }
}

/// A derivation, with a variant of each of its parts.
#[derive(Clone, Copy)]
struct Way {
    derivation: u32,
    variants: [u32; 2],
}

/// What the references of one passage mean in one place. The numbers are lists of names.
struct Scope<'a> {
    passage: &'a Passage,
    span: Span,
    given: [u32; 2],
    open: u32,
}

struct Builder<'a, 'g> {
    solver: &'a Solver<'g>,
    extents: &'a [Option<Extent>],
    alignment: &'a Alignment,
    /// Empty if there are to be no facts about f-structures.
    passages: &'a FxHashMap<u32, Passage>,
    forest: Forest,
    name_lists: Interner,
    /// By class: the ways to each variant, which is a list of names.
    variants: Vec<IndexMap<u32, Vec<Way>, FxBuildHasher>>,
    built: FxHashMap<[u32; 3], u32>,
    room: usize,
    /// Anchors that some summary merges with others, and the attributes that then go unreported.
    merged: FxHashSet<u32>,
    lost: FxHashSet<Symbol>,
}

impl<'a, 'g> Builder<'a, 'g> {
    fn new(
        solver: &'a Solver<'g>,
        extents: &'a [Option<Extent>],
        alignment: &'a Alignment,
        passages: &'a FxHashMap<u32, Passage>,
    ) -> Builder<'a, 'g> {
        let (nodes, links, lists, facts, unreliable) = Default::default();
        let forest =
            Forest { nodes, links, lists, facts, names: Names::from_iter([Name::Unknown, Name::Merged]), unreliable };
        let (name_lists, variants, built, merged, lost) = Default::default();
        let room = 2 * (solver.derivations.len() + MAX_ADDED);
        Builder { solver, extents, alignment, passages, forest, name_lists, variants, built, room, merged, lost }
    }

    fn finish(mut self, budget: &mut Budget) -> Result<Forest, Error> {
        for class in 0..self.extents.len() {
            let variants = self.variants_of(class, budget)?;
            self.variants.push(variants);
        }
        let root = self.extents.len() - 1;
        let variants: Vec<u32> = self.variants[root].keys().copied().collect();
        let mut links = Vec::new();
        for variant in variants {
            links.extend(self.links(root as u32, variant, NOTHING, budget)?);
        }
        let mut forest = self.forest;
        forest.nodes.push((root as u32, Run::append(&mut forest.links, links)));
        for (fact, number) in forest.facts.iter().zip(0..) {
            if let Fact::Value { owner, attribute, value } = *fact
                && self.lost.contains(&attribute)
                && [path(&forest.names, owner).0, value].iter().any(|name| self.merged.contains(name))
            {
                forest.unreliable.insert(number);
            }
        }
        forest.find_repeats(budget)?;
        Ok(forest)
    }

    fn spend(&mut self, budget: &mut Budget) -> Result<(), Error> {
        self.room = self.room.checked_sub(1).ok_or(TOO_LARGE)?;
        budget.tick()
    }

    fn span(&self, class: u32) -> Span {
        self.extents[class as usize].map_or(0..0, |extent| self.alignment.span(extent.from, extent.to))
    }

    /// The words of the node that a derivation's schemata are on.
    fn site(&self, class: u32, derivation: &Derivation) -> Span {
        self.span(if derivation.daughter == NONE { class } else { derivation.daughter })
    }

    fn scope(&self, class: u32, way: Way, open: u32) -> Option<Scope<'a>> {
        let derivation = &self.solver.derivations[way.derivation as usize];
        let passage = self.passages.get(&derivation.outcome)?;
        Some(Scope { passage, span: self.site(class, derivation), given: way.variants, open })
    }

    fn name(&mut self, reference: &Reference, scope: &Scope<'_>) -> u32 {
        let listed = |list: u32, at: usize| self.name_lists.get(list).get(at).copied().unwrap_or(UNKNOWN);
        let name = match reference {
            Reference::Unknown => return UNKNOWN,
            Reference::Merged => return MERGED,
            &Reference::Given(side, node) => return listed(scope.given[side], node),
            &Reference::Open(node) => return listed(scope.open, node),
            &Reference::Atom(atom) => Name::Atom(atom),
            &Reference::Made(form) => Name::Anchor(scope.span.clone(), scope.passage.made[form].0.clone()),
            Reference::Below(owner, attribute) => match self.name(owner, scope) {
                owner @ (UNKNOWN | MERGED) => return owner,
                owner if path(&self.forest.names, owner).1.len() >= LONGEST_NAME => return UNKNOWN,
                owner => Name::Below(owner, *attribute),
            },
        };
        self.forest.names.insert_full(name).0 as u32
    }

    fn names(&mut self, references: &[Reference], scope: &Scope<'_>) -> u32 {
        let names: Vec<u32> = references.iter().map(|reference| self.name(reference, scope)).collect();
        self.name_lists.intern(&names)
    }

    fn variants_of(
        &mut self,
        class: usize,
        budget: &mut Budget,
    ) -> Result<IndexMap<u32, Vec<Way>, FxBuildHasher>, Error> {
        let mut variants = IndexMap::<u32, Vec<Way>, FxBuildHasher>::default();
        for at in self.solver.classes[class].derivations.indices().filter(|_| self.extents[class].is_some()) {
            let Derivation { left, daughter, .. } = self.solver.derivations[at as usize];
            let [lefts, daughters] = [left, daughter].map(|part| {
                self.variants.get(part as usize).map_or(vec![NOTHING], |own| own.keys().copied().collect())
            });
            for pair in lefts.iter().flat_map(|&left| daughters.iter().map(move |&daughter| [left, daughter])) {
                self.spend(budget)?;
                let way = Way { derivation: at, variants: pair };
                let scope = self.scope(class as u32, way, NOTHING);
                let variant = scope.map_or(NOTHING, |scope| self.names(&scope.passage.forms, &scope));
                variants.entry(variant).or_default().push(way);
            }
        }
        Ok(variants)
    }

    fn node(&mut self, class: u32, variant: u32, open: u32, budget: &mut Budget) -> Result<u32, Error> {
        if class == NONE {
            return Ok(NONE);
        } else if let Some(&node) = self.built.get(&[class, variant, open]) {
            return Ok(node);
        }
        let links = deeper(|| self.links(class, variant, open, budget))?;
        let node = self.forest.nodes.len() as u32;
        self.forest.nodes.push((class, Run::append(&mut self.forest.links, links)));
        self.built.insert([class, variant, open], node);
        Ok(node)
    }

    fn links(&mut self, class: u32, variant: u32, open: u32, budget: &mut Budget) -> Result<Vec<Link>, Error> {
        let mut links = Vec::new();
        for way in self.variants[class as usize][&variant].clone() {
            self.spend(budget)?;
            let mut derivation = self.solver.derivations[way.derivation as usize];
            let (mut facts, mut opens) = (self.tree_facts(class, &derivation), [NOTHING; 2]);
            if let Some(scope) = self.scope(class, way, open) {
                opens = scope.passage.inputs.each_ref().map(|references| self.names(references, &scope));
                self.add_value_facts(&scope, &mut facts);
            }
            let facts: Vec<u32> = facts.into_iter().map(|fact| self.forest.facts.insert_full(fact).0 as u32).collect();
            derivation.left = self.node(derivation.left, way.variants[0], opens[0], budget)?;
            derivation.daughter = self.node(derivation.daughter, way.variants[1], opens[1], budget)?;
            links.push(Link { derivation, facts: self.forest.lists.intern(&facts) });
        }
        Ok(links)
    }

    fn tree_facts(&self, class: u32, derivation: &Derivation) -> Vec<Fact> {
        let (tables, step) = (&self.solver.tables, &self.solver.steps[derivation.step as usize]);
        let marks = self.solver.marks(derivation).iter();
        let mut facts: Vec<Fact> = marks.map(|&mark| Fact::Mark { mark, span: self.site(class, derivation) }).collect();
        let category = self.extents[class as usize].map_or(NONE, |extent| extent.category);
        let Some(record) = tables.categories.get(category as usize) else { return facts };
        if is_sublexical(tables.category_name(category)) {
            let morpheme = || Fact::Morpheme { spelling: step.action.stem, category, span: self.span(class) };
            facts.extend((step.action.role == Role::Word).then(morpheme));
        } else if step.completes != NONE && record.spliced == 0 {
            facts.extend(
                Some(self.span(class)).filter(|span| !span.is_empty()).map(|span| Fact::Constituent { category, span }),
            );
        }
        facts
    }

    fn add_value_facts(&mut self, scope: &Scope<'_>, facts: &mut Vec<Fact>) {
        let Passage { made, merged, .. } = scope.passage;
        facts.extend(made.iter().map(|(_, form)| Fact::Frame { span: scope.span.clone(), form: form.clone() }));
        for form in merged {
            let name = self.name(form, scope);
            self.merged.insert(name);
        }
        for &(ref owner, attribute, ref value) in &scope.passage.facts {
            let (owner, value) = (self.name(owner, scope), self.name(value, scope));
            match (&self.forest.names[owner as usize], &self.forest.names[value as usize]) {
                (Name::Merged, _) | (_, Name::Merged) => _ = self.lost.insert(attribute),
                (Name::Anchor(..) | Name::Below(..), Name::Anchor(..) | Name::Atom(_)) => {
                    facts.push(Fact::Value { owner, attribute, value });
                }
                _ => {}
            }
        }
    }
}
