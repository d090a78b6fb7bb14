//! The input f-structure as numbered facts, each of which some rule or word must supply.

use rustc_hash::FxHashMap;

use super::underspecification::Underspecification;
use crate::bitset::BitSet;
use crate::fstructure::{FStructure, Value};
use crate::image::symbol::{self, Symbol};
use crate::image::tables::{NONE, Tables};
use crate::symbols::Symbols;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Datum {
    Atom(Symbol),
    Unit(u32),
}

/// An attribute with its value, or a member, for which `attribute` is `NONE`.
#[derive(Clone, Copy)]
pub struct Fact {
    pub number: u32,
    pub attribute: Symbol,
    pub value: Datum,
    /// The value is an instantiated symbol.
    pub is_instance: bool,
}

impl Fact {
    /// A part of a semantic form, which nothing supplies by itself.
    fn component(attribute: Symbol, value: Datum) -> Fact {
        Fact { number: NONE, attribute, value, is_instance: false }
    }
}

/// The mark that a daughter is the member of `fact` and nothing else. Two such would be two members.
pub fn birth_of(fact: u32) -> u32 {
    fact + 1
}

/// An f-structure, a set, or a semantic form, whose components are its attributes.
#[derive(Default)]
pub struct Unit {
    pub attributes: Vec<Fact>,
    pub members: Vec<Fact>,
    /// For a semantic form, the fact that it has been instantiated.
    pub instance: Option<u32>,
    /// The units that have it as a value, each with the attribute or `NONE`.
    pub parents: Vec<(u32, Symbol)>,
    pub outscopes: Vec<u32>,
    /// If scope facts mention it: the first of two marks, one for each kind of surface scope.
    pub scope_marks: Option<u32>,
}

impl Unit {
    pub fn get(&self, attribute: Symbol) -> Option<&Fact> {
        self.attributes.iter().find(|fact| fact.attribute == attribute)
    }
}

/// Unit 0 is the root.
#[derive(Default)]
pub struct Input {
    pub units: Vec<Unit>,
    pub required: BitSet,
    /// The facts that only one step may supply: semantic forms, members that have none, and births.
    pub resources: BitSet,
    /// Pairs of scope marks that may not come in this order.
    pub misorders: Vec<(u32, u32)>,
    /// Supplying all its facts does not make sure of it.
    pub is_doubtful: bool,
    pub predicates: Vec<Symbol>,
    /// The symbols that could be stems: its values, and the attributes that the grammar does not have.
    pub atoms: Vec<Symbol>,
    /// The spellings of those atoms that the grammar does not have.
    strangers: FxHashMap<Symbol, String>,
    facts: u32,
}

/// The units and forms of an f-structure, in the order in which they are reached.
#[derive(Default)]
struct Reached<'f> {
    values: Vec<&'f Value>,
    numbers: FxHashMap<&'f Value, u32>,
}

impl<'f> Reached<'f> {
    fn datum(&mut self, value: &'f Value, symbols: &mut Symbols<'_>) -> Datum {
        match value {
            Value::Atom(name) | Value::Instance(name) => Datum::Atom(symbols.intern(name)),
            _ => Datum::Unit(*self.numbers.entry(value).or_insert_with(|| {
                self.values.push(value);
                self.values.len() as u32 - 1
            })),
        }
    }
}

impl Input {
    /// Other projections are left out: they follow from the f-structure and are not compared.
    pub fn new(
        f_structure: &FStructure,
        looseness: &Underspecification,
        tables: &Tables<'_>,
        symbols: &mut Symbols<'_>,
    ) -> Input {
        let (mut input, mut reached, root) = (Input::default(), Reached::default(), Value::Unit(f_structure.root()));
        reached.datum(&root, symbols);
        while let Some(&value) = reached.values.get(input.units.len()) {
            let mut unit = Unit::default();
            match *value {
                Value::Unit(id) => {
                    for (name, value) in f_structure[id].attributes.iter().filter(|(name, _)| !name.ends_with("::")) {
                        let attribute = symbols.intern(name);
                        input.atoms.extend(Some(attribute).filter(|&own| own as usize >= tables.symbols.size()));
                        let atom = if let Value::Atom(atom) | Value::Instance(atom) = value {
                            Some(atom.as_str())
                        } else {
                            None
                        };
                        if !looseness.removes(name, tables.flags(attribute), atom) {
                            let is_instance = matches!(value, Value::Instance(_));
                            unit.attributes
                                .push(Fact { is_instance, ..input.fact(attribute, reached.datum(value, symbols)) });
                        }
                    }
                    unit.members = f_structure[id]
                        .members
                        .iter()
                        .map(|member| input.fact(NONE, reached.datum(member, symbols)))
                        .collect();
                }
                Value::Form(id) => {
                    let form = &f_structure[id];
                    let function = reached.datum(&form.function, symbols);
                    let number = input.fact(symbol::FN, function).number;
                    unit.attributes.push(Fact::component(symbol::FN, function));
                    for (prefix, arguments) in [("ARG", &form.thematic), ("NOTARG", &form.nonthematic)] {
                        for (argument, place) in arguments.iter().zip(1..) {
                            let attribute = symbols.intern(&format!("{prefix}{place}"));
                            unit.attributes.push(Fact::component(attribute, reached.datum(argument, symbols)));
                        }
                    }
                    unit.instance = Some(number);
                    input.resources.insert(number);
                    input.predicates.extend(if let Datum::Atom(name) = function { Some(name) } else { None });
                }
                Value::Atom(_) | Value::Instance(_) => {}
            }
            input.units.push(unit);
        }
        for (&value, unit) in reached.values.iter().zip(&mut input.units) {
            if let Value::Unit(id) = *value {
                unit.outscopes = f_structure[id]
                    .outscopes
                    .iter()
                    .filter_map(|&narrow| reached.numbers.get(&Value::Unit(narrow)).copied())
                    .collect();
            }
        }
        input.link();
        input.order_by_scope();
        input.is_doubtful = input.find_doubt(tables);
        for list in [&mut input.predicates, &mut input.atoms] {
            list.sort_unstable();
            list.dedup();
        }
        let strangers = input.atoms.iter().filter(|&&atom| atom as usize >= tables.symbols.size());
        input.strangers = strangers.map(|&atom| (atom, symbols.name(atom).to_owned())).collect();
        input
    }

    /// The spelling of an atom of the grammar or of the input.
    pub fn spelling<'a>(&'a self, atom: Symbol, tables: &Tables<'a>) -> Option<&'a str> {
        let own = ((atom as usize) < tables.symbols.size()).then(|| tables.spelling(atom));
        own.or_else(|| self.strangers.get(&atom).map(String::as_str))
    }

    fn fact(&mut self, attribute: Symbol, value: Datum) -> Fact {
        self.required.insert(self.facts);
        let number = self.facts;
        self.facts += 1;
        if attribute == NONE {
            self.resources.insert(birth_of(number));
            self.facts += 1;
        }
        self.atoms.extend(if let Datum::Atom(atom) = value { Some(atom) } else { None });
        Fact { number, attribute, value, is_instance: false }
    }

    fn link(&mut self) {
        for parent in 0..self.units.len() {
            for fact in [self.units[parent].attributes.as_slice(), &self.units[parent].members].concat() {
                let Datum::Unit(child) = fact.value else { continue };
                let child = &mut self.units[child as usize];
                child.parents.push((parent as u32, fact.attribute));
                if fact.attribute == NONE && child.get(symbol::PRED).is_none() {
                    self.resources.insert(fact.number);
                }
            }
        }
    }

    fn order_by_scope(&mut self) {
        for wide in 0..self.units.len() {
            let mut narrower = self.units[wide].outscopes.clone();
            let mut next = 0;
            while let Some(&narrow) = narrower.get(next) {
                next += 1;
                let further: Vec<u32> = self.units[narrow as usize]
                    .outscopes
                    .iter()
                    .copied()
                    .filter(|unit| !narrower.contains(unit))
                    .collect();
                narrower.extend(further);
                let shares_set = self.units[wide]
                    .parents
                    .iter()
                    .any(|set| set.1 == NONE && self.units[narrow as usize].parents.contains(set));
                if shares_set {
                    let [wide, narrow] = [wide, narrow as usize].map(|unit| {
                        *self.units[unit].scope_marks.get_or_insert_with(|| {
                            self.facts += 2;
                            self.facts - 2
                        })
                    });
                    self.misorders.extend([(wide, narrow), (narrow + 1, wide + 1)]);
                }
            }
            self.units[wide].outscopes = narrower;
        }
    }

    /// Whether a string could supply every fact, and yet lack one of its values or have one twice.
    /// That is so of an empty value, and of a shared one unless each of its owners needs its PRED.
    fn find_doubt(&self, tables: &Tables<'_>) -> bool {
        let is_form = |unit: u32| self.unit(unit).instance.is_some();
        self.units.iter().zip(0..).filter(|&(_, number)| !is_form(number)).any(|(unit, number)| {
            let needs_it = |&(owner, attribute): &(u32, Symbol)| {
                let governs = |&(form, place): &(u32, Symbol)| {
                    self.unit(owner).get(symbol::PRED).is_some_and(|pred| pred.value == Datum::Unit(form))
                        && tables.symbols.get(place).is_some_and(|_| tables.spelling(place).starts_with("ARG"))
                };
                attribute != NONE && tables.flags(attribute) & symbol::SEMANTIC != 0 || unit.parents.iter().any(governs)
            };
            let mut owners = unit.parents.iter().filter(|parent| !is_form(parent.0));
            match owners.clone().count() + usize::from(number == 0) {
                0 | 1 => number != 0 && unit.attributes.is_empty() && unit.members.is_empty(),
                _ => !owners.all(needs_it),
            }
        })
    }

    pub fn unit(&self, unit: u32) -> &Unit {
        &self.units[unit as usize]
    }
}
