//! An f-structure as nested cells, which the terminal, SVG and LaTeX all draw.
//!
//! A unit that is reached twice has a numbered tag. It is drawn where it is nearest the top.

use ambigram_engine::{FStructure, FormId, UnitId, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::document::MAX_NESTING;
use super::json::Numbers;
use super::record::Setback;

/// A semantic form with more pieces than this is cut short, since forms can contain one another.
const MAX_PIECES: usize = 200;

/// A unit, and a place among its attributes and then its members.
pub type Slot = (UnitId, usize);

/// A unit's place in the list of units, and the number in its tag.
#[derive(Clone, Copy)]
pub struct Tag {
    pub unit: usize,
    pub number: usize,
}

pub enum Cell {
    Line(Vec<Piece>),
    Matrix(Matrix),
}

pub enum Piece {
    Name(String),
    /// The path that names an argument.
    Function(String),
    Tag(Tag),
    OpenQuote,
    CloseQuote,
    OpenAngle,
    CloseAngle,
    Comma,
}

pub struct Matrix {
    pub unit: usize,
    pub tag: Option<Tag>,
    pub rows: Vec<(String, Cell)>,
    pub members: Vec<Cell>,
}

impl Matrix {
    /// Whether it is drawn with braces alone.
    pub fn is_only_a_set(&self) -> bool {
        self.rows.is_empty() && !self.members.is_empty()
    }
}

pub fn too_deep() -> Setback {
    Setback { status: "limit", message: format!("the f-structure is nested more than {MAX_NESTING} deep") }
}

fn parts(f_structure: &FStructure, owner: UnitId) -> impl Iterator<Item = (UnitId, Slot)> {
    let values = f_structure[owner].attributes.iter().map(|(_, value)| value).chain(&f_structure[owner].members);
    values
        .zip(0..)
        .filter_map(move |(value, at)| if let Value::Unit(id) = *value { Some((id, (owner, at))) } else { None })
}

/// Where each unit that attributes and members lead to is written in full.
pub fn homes(f_structure: &FStructure) -> FxHashMap<UnitId, Slot> {
    let root = f_structure.root();
    let (mut homes, mut queue, mut next) = (FxHashMap::from_iter([(root, (root, usize::MAX))]), vec![root], 0);
    while let Some(&owner) = queue.get(next) {
        next += 1;
        let is_first = |&(id, slot): &(UnitId, Slot)| *homes.entry(id).or_insert(slot) == slot;
        queue.extend(parts(f_structure, owner).filter(is_first).map(|(id, _)| id));
    }
    homes
}

/// One or two attributes that lead from `owner` to the unit `value`.
pub fn path_to<'f>(f_structure: &'f FStructure, owner: UnitId, value: &Value) -> Option<Vec<&'f str>> {
    let Value::Unit(_) = value else { return None };
    let within =
        |owner: UnitId| f_structure[owner].attributes.iter().find(|(_, own)| own == value).map(|(name, _)| name);
    let below = |(name, own): &'f (String, Value)| match own {
        Value::Unit(own) => Some(vec![name.as_str(), within(*own)?]),
        _ => None,
    };
    within(owner).map(|name| vec![name.as_str()]).or_else(|| f_structure[owner].attributes.iter().find_map(below))
}

struct Layout<'f> {
    f_structure: &'f FStructure,
    homes: FxHashMap<UnitId, Slot>,
    numbers: Numbers,
    /// The units that are referred to, and those of them that have been met, with their tags.
    shared: FxHashSet<UnitId>,
    tags: FxHashMap<UnitId, usize>,
}

pub fn lay_out(f_structure: &FStructure) -> Result<Matrix, Setback> {
    let (shared, tags) = Default::default();
    let mut layout = Layout { f_structure, homes: homes(f_structure), numbers: Numbers::of(f_structure), shared, tags };
    // The first pass finds what needs a tag, and the second numbers the tags in reading order.
    let first = layout.matrix(f_structure.root(), 0)?;
    if layout.tags.drain().count() == 0 { Ok(first) } else { layout.matrix(f_structure.root(), 0) }
}

impl Layout<'_> {
    fn tag(&mut self, unit: UnitId) -> Tag {
        self.shared.insert(unit);
        let next = self.tags.len() + 1;
        Tag { unit: self.numbers.units[&unit], number: *self.tags.entry(unit).or_insert(next) }
    }

    fn matrix(&mut self, id: UnitId, depth: usize) -> Result<Matrix, Setback> {
        if depth >= MAX_NESTING {
            return Err(too_deep());
        }
        let (unit, tag) = (&self.f_structure[id], self.shared.contains(&id).then(|| self.tag(id)));
        let mut matrix = Matrix { unit: self.numbers.units[&id], tag, rows: Vec::new(), members: Vec::new() };
        for (at, (name, value)) in unit.attributes.iter().enumerate() {
            matrix.rows.push((name.clone(), self.cell(value, (id, at), depth)?));
        }
        if !unit.outscopes.is_empty() {
            let mut line = Vec::new();
            self.list(&unit.outscopes, &mut line, |this, &narrow, line| this.pieces(&Value::Unit(narrow), id, line));
            matrix.rows.push((">s".into(), Cell::Line(line)));
        }
        for (member, at) in unit.members.iter().zip(unit.attributes.len()..) {
            matrix.members.push(self.cell(member, (id, at), depth)?);
        }
        Ok(matrix)
    }

    fn cell(&mut self, value: &Value, slot: Slot, depth: usize) -> Result<Cell, Setback> {
        if let Value::Unit(unit) = *value
            && self.homes.get(&unit) == Some(&slot)
        {
            return self.matrix(unit, depth + 1).map(Cell::Matrix);
        }
        let mut line = Vec::new();
        self.pieces(value, slot.0, &mut line);
        Ok(Cell::Line(line))
    }

    fn list<T>(&mut self, items: &[T], line: &mut Vec<Piece>, item: impl Fn(&mut Self, &T, &mut Vec<Piece>)) {
        for (at, each) in items.iter().enumerate() {
            line.extend((at > 0).then_some(Piece::Comma));
            item(self, each, line);
        }
    }

    fn pieces(&mut self, value: &Value, owner: UnitId, line: &mut Vec<Piece>) {
        match *value {
            Value::Atom(ref name) => line.push(Piece::Name(name.clone())),
            Value::Instance(ref name) => line.push(Piece::Name(format!("{name}_"))),
            Value::Unit(unit) if self.homes.contains_key(&unit) => line.push(Piece::Tag(self.tag(unit))),
            Value::Form(form) if line.len() < MAX_PIECES => self.form(form, owner, line),
            _ => line.push(Piece::Name("…".into())),
        }
    }

    /// An argument is named by the function that it is in `owner`.
    fn form(&mut self, form: FormId, owner: UnitId, line: &mut Vec<Piece>) {
        let form = &self.f_structure[form];
        let argument =
            |this: &mut Self, value: &Value, line: &mut Vec<Piece>| match path_to(this.f_structure, owner, value) {
                Some(path) => line.push(Piece::Function(path.join(" "))),
                None => this.pieces(value, owner, line),
            };
        line.push(Piece::OpenQuote);
        self.pieces(&form.function, owner, line);
        if !form.thematic.is_empty() || !form.nonthematic.is_empty() {
            line.push(Piece::OpenAngle);
            self.list(&form.thematic, line, argument);
            line.push(Piece::CloseAngle);
            self.list(&form.nonthematic, line, argument);
        }
        line.push(Piece::CloseQuote);
    }
}
