//! Runs a constraint program against the input instead of a graph.
//!
//! Only defining instructions matter here. They find the daughter's site and the facts that the
//! step supplies, and fail if they say anything that the input does not. What they cannot judge
//! is let through, since the solver runs the same program afterwards along the same route.

mod concatenation;
mod conjuncts;
mod flow;
mod uncertainty;
mod values;

use rustc_hash::FxHashSet;

use self::conjuncts::Spread;
use super::refutation::refutes;
use super::site::{Site, Sites};
use crate::bitset::BitSet;
use crate::budget::Budget;
use crate::chooser::Chooser;
use crate::error::Error;
use crate::image::formula::Formula;
use crate::image::instruction::{DOWN, FIXED_REGISTERS, Instruction, Operand, SurfaceScope};
use crate::image::symbol::Symbol;
use crate::image::tables::NONE;
use crate::solver::expected::Expected;

/// One way in which a program is true of the input.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Match {
    pub down: Site,
    pub facts: BitSet,
    /// As [`crate::solver::machine::Action::route`] has it.
    pub route: Vec<u32>,
    /// The solver could follow the route and still build something else.
    pub is_doubtful: bool,
}

/// How freely an instruction may guess at what is not yet known.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Licence {
    Certain,
    Likely,
    Anything,
}

/// `None` is failure, and `Some(false)` means that the instruction must wait.
type Progress = Option<bool>;

pub struct Matcher<'a> {
    pub sites: Sites<'a>,
    chooser: Chooser,
    parameters: [Symbol; 2],
    /// The registers of the program, then those of the off-path programs that it has run.
    registers: Vec<Option<Site>>,
    /// Each with the first of its program's registers.
    waiting: Vec<(Instruction, usize)>,
    /// Registers that are restrictions of a site, with the list of excluded attributes.
    restrictions: Vec<(usize, Site, u32)>,
    facts: BitSet,
    /// The daughter's births as a member. They count unless it has another name, which a sister might share.
    births: Vec<u32>,
    names_daughter: bool,
    is_doubtful: bool,
    forks: Vec<u32>,
    expected: Vec<Expected>,
    /// The registers whose value a coordination distributes.
    spreads: Vec<(usize, Spread)>,
    /// Those whose value was read outside any coordination.
    plain: Vec<usize>,
    /// Those that the input has as instantiated symbols, and those that the program makes such.
    instances: Vec<usize>,
    instantiated: Vec<usize>,
    /// The uncertainties of the program in order, until each has been walked.
    searches: Vec<Option<Instruction>>,
}

fn names_daughter(instruction: Instruction) -> bool {
    let down = Operand::Register(DOWN);
    match instruction {
        Instruction::Put { value, .. } | Instruction::Select { value, .. } => value == down,
        Instruction::Search { to, .. } => to == down,
        Instruction::Equate { left, right } => left == down || right == down,
        _ => false,
    }
}

impl<'a> Matcher<'a> {
    pub fn new(sites: Sites<'a>) -> Matcher<'a> {
        let (chooser, registers, waiting, restrictions, facts, births, forks, expected) = Default::default();
        Matcher {
            sites,
            chooser,
            parameters: [NONE; 2],
            registers,
            waiting,
            restrictions,
            facts,
            births,
            names_daughter: false,
            is_doubtful: false,
            forks,
            expected,
            spreads: Vec::new(),
            plain: Vec::new(),
            instances: Vec::new(),
            instantiated: Vec::new(),
            searches: Vec::new(),
        }
    }

    /// `parameters` are the stem and the predicate of an entry.
    pub fn matches(
        &mut self,
        program: u32,
        up: Site,
        parameters: [Symbol; 2],
        budget: &mut Budget,
    ) -> Result<Vec<Match>, Error> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        self.parameters = parameters;
        self.chooser.restart();
        loop {
            budget.tick()?;
            self.registers.clear();
            self.waiting.clear();
            self.restrictions.clear();
            self.forks.clear();
            self.expected.clear();
            self.births.clear();
            self.spreads.clear();
            self.plain.clear();
            self.instances.clear();
            self.instantiated.clear();
            self.searches.clear();
            self.facts = BitSet::default();
            (self.names_daughter, self.is_doubtful, self.sites.has_spread) = (false, false, false);
            if let Some(down) = self.run(program, up, None).and_then(|()| self.finish()) {
                let mut route = [&[self.forks.len() as u32], self.forks.as_slice()].concat();
                route.extend(self.expected.iter().flat_map(|expected| expected.encode()));
                // A daughter that the input lacks leaves an empty value.
                let is_doubtful = self.is_doubtful
                    || down == Site::Absent
                    || self.instantiated.iter().any(|register| !self.instances.contains(register));
                let one = Match { down, facts: std::mem::take(&mut self.facts), route, is_doubtful };
                if !self.chooser.has_chosen() || seen.insert(one.clone()) {
                    found.push(one);
                }
            }
            if !self.chooser.advance() {
                return Ok(found);
            }
        }
    }

    fn run(&mut self, program: u32, up: Site, down: Option<Site>) -> Option<()> {
        let (tables, frame) = (self.sites.tables, self.registers.len());
        let program = tables.programs[program as usize];
        self.registers.extend([Some(Site::Ignored), Some(Site::Ignored), Some(up), down]);
        self.registers.resize(frame + program.registers.max(FIXED_REGISTERS) as usize, None);
        let (code, mut next) = (tables.code.read(program.code), 0);
        while let Some(&words) = code.get(next) {
            next += 1;
            let instruction = Instruction::decode(words);
            self.names_daughter |= frame == 0 && names_daughter(instruction);
            if frame == 0 && matches!(instruction, Instruction::Search { .. }) {
                self.searches.push(Some(instruction));
            }
            if let Instruction::Instance { result: Operand::Register(register), .. } = instruction {
                self.instantiated.push(frame + register as usize);
            }
            match instruction {
                Instruction::Fork { skip } => {
                    self.settle(Licence::Certain)?;
                    let skips = self.chooser.choose(2)? as u32;
                    self.forks.extend((frame == 0).then_some(skips));
                    self.is_doubtful |= frame > 0;
                    next += (skips * skip) as usize;
                }
                Instruction::Jump { skip } => next += skip as usize,
                other if self.attempt(other, frame, Licence::Certain)? => {}
                other => self.waiting.push((other, frame)),
            }
        }
        Some(())
    }

    /// Retries what waits, always guessing as little as will make progress.
    fn settle(&mut self, most: Licence) -> Option<()> {
        'progress: loop {
            for licence in
                [Licence::Certain, Licence::Likely, Licence::Anything].into_iter().filter(|&licence| licence <= most)
            {
                for at in 0..self.waiting.len() {
                    let (instruction, frame) = self.waiting.remove(at);
                    if self.attempt(instruction, frame, licence)? {
                        continue 'progress;
                    }
                    self.waiting.insert(at, (instruction, frame));
                }
            }
            return Some(());
        }
    }

    /// The daughter's site. One that the input does not have is a view of what is said of it.
    fn finish(&mut self) -> Option<Site> {
        self.settle(Licence::Anything)?;
        self.births.iter().filter(|_| !self.names_daughter).for_each(|&birth| _ = self.facts.insert(birth));
        if self.waiting.iter().any(|&(instruction, frame)| self.would_add(instruction, frame)) {
            return None;
        } else if let Some(down) = self.registers[DOWN as usize] {
            return Some(down);
        }
        let said = self.waiting.iter().filter_map(|&(instruction, frame)| match instruction {
            Instruction::Put { owner: Operand::Register(DOWN), attribute, value } if frame == 0 => {
                Some((attribute, self.site(value, 0)?))
            }
            _ => None,
        });
        let mut listed: Vec<(Symbol, Site)> = said.collect();
        let restriction = self.restrictions.iter().find(|restriction| restriction.0 == DOWN as usize);
        let base = restriction.map_or(Site::Free, |&(_, base, list)| {
            listed.extend(self.sites.tables.list(list).iter().map(|&attribute| (attribute, Site::Free)));
            base
        });
        Some(self.sites.view(base, listed))
    }

    /// Whether an instruction that still waits would make something that the input lacks.
    fn would_add(&self, instruction: Instruction, frame: usize) -> bool {
        match instruction {
            Instruction::Form { .. } => true,
            // `(^ CASE) $ {nom acc}` gives CASE a value. Conjuncts that differ in theirs only seem to have none.
            Instruction::Insert { member, set, .. } if self.site(member, frame) == Some(Site::Absent) => {
                let mut own = self.waiting.iter().filter(|other| other.1 == frame);
                !self.sites.has_spread
                    && own.any(|other| matches!(other.0, Instruction::Closed { result, .. } if result == set))
            }
            _ => false,
        }
    }

    fn site(&self, operand: Operand, frame: usize) -> Option<Site> {
        match operand {
            Operand::Register(register) => self.registers[frame + register as usize],
            Operand::Symbol(symbol) => Some(Site::Atom(symbol)),
            Operand::Stem => Some(Site::Atom(self.parameters[0])),
            Operand::Predicate => Some(Site::Atom(self.parameters[1])),
            Operand::Here => Some(Site::Ignored),
        }
    }

    /// Passing an atom on is not defining it, so the solver must see that something does.
    fn expect(&mut self, operand: Operand, frame: usize, site: Site) {
        if let (Operand::Register(register), 0, Site::Atom(atom)) = (operand, frame, site) {
            self.expected.push(Expected::Atom { register, atom: self.sites.first_alternative(atom), holds: true });
        }
    }

    fn bind(&mut self, operand: Operand, frame: usize, site: Site, licence: Licence) -> Progress {
        self.expect(operand, frame, site);
        match (self.site(operand, frame), operand) {
            (Some(old), _) => {
                (self.is_distributed(old, site) || self.is_distributed(site, old) || self.sites.agree(old, site))
                    .then_some(true)
            }
            (None, _) if site.is_open() && licence < Licence::Anything => Some(false),
            (None, Operand::Register(register)) => {
                Some(self.registers[frame + register as usize].replace(site).is_none())
            }
            (None, _) => None,
        }
    }

    fn put(&mut self, owner: Operand, attribute: Symbol, value: Operand, frame: usize, licence: Licence) -> Progress {
        let shares = |&&(register, _, list): &&(usize, Site, u32)| {
            owner == Operand::Register(register.wrapping_sub(frame) as u32)
                && !self.sites.tables.list(list).contains(&attribute)
        };
        let Some(whole) =
            self.site(owner, frame).or_else(|| self.restrictions.iter().find(shares).map(|restriction| restriction.1))
        else {
            return Some(false);
        };
        let mut site = self.sites.follow(whole, attribute, &mut self.facts)?;
        self.is_doubtful |= whole == Site::Absent;
        if let Site::Unit(unit) = whole
            && self.sites.input.unit(unit).get(attribute).is_some_and(|fact| fact.is_instance)
        {
            match value {
                Operand::Register(register) => self.instances.push(frame + register as usize),
                _ => self.is_doubtful = true,
            }
        }
        if let Site::OneOf(list) = site {
            let atoms = self.sites.atoms(list);
            site = atoms.get(self.chooser.choose(atoms.len() + 1)?).map_or(Site::Absent, |&atom| Site::Atom(atom));
        }
        match self.spread(owner, attribute, frame) {
            Some(spread) => self.bind_spread(value, frame, (site, spread), licence),
            None if matches!(whole, Site::Unit(_)) => self.bind_plain(value, frame, site, licence),
            None => self.bind(value, frame, site, licence),
        }
    }

    fn attempt(&mut self, instruction: Instruction, frame: usize, licence: Licence) -> Progress {
        let site = |operand| self.site(operand, frame);
        match instruction {
            Instruction::Put { owner, attribute, value } => self.put(owner, attribute, value, frame, licence),
            Instruction::Equate { left, right } | Instruction::Instance { result: left, base: right } => {
                match (site(left), site(right)) {
                    (_, Some(known)) => self.bind(left, frame, known, Licence::Anything),
                    (Some(known), _) => self.bind(right, frame, known, Licence::Anything),
                    _ => Some(false),
                }
            }
            Instruction::Insert { member, set, scope } => {
                site(set).map_or(Some(false), |set| self.insert(member, set, scope, frame, licence))
            }
            Instruction::Form { result, list } => site(result).map_or(Some(false), |form| self.form(form, list, frame)),
            Instruction::Among { result, list } => {
                site(result).map_or(Some(false), |own| self.among(result, own, list))
            }
            Instruction::Concat { list } if self.is_misspelt(list, frame) => None,
            Instruction::Concat { list } => self.concat(list, frame),
            Instruction::Closed { result, list } => {
                let Some(set) = site(result) else { return Some(false) };
                let members = self.sites.tables.list(list).iter().map(|&word| Operand::from_word(word));
                members
                    .map(|member| self.insert(member, set, SurfaceScope::None, frame, Licence::Anything))
                    .try_fold(true, |_, done| done)
            }
            // Waiting lets the target become known, which spares most of the walk.
            Instruction::Search { .. } if licence == Licence::Certain => Some(false),
            Instruction::Search { .. } => self.search(instruction, frame, licence),
            Instruction::Select { optional: false, owner, name, value, .. } => match (site(owner), site(name)) {
                (_, Some(Site::Atom(attribute))) => self.put(owner, attribute, value, frame, licence),
                (_, Some(Site::Absent)) if self.spread_of(name, frame).is_some() => {
                    self.select_in_each([owner, name, value], frame)
                }
                (Some(site), _) if licence > Licence::Certain && !self.sites.units(site).is_empty() => {
                    let attributes = self.attributes_at(site);
                    let attribute = attributes[self.chooser.choose(attributes.len())?];
                    self.bind(name, frame, Site::Atom(attribute), licence)?;
                    self.put(owner, attribute, value, frame, Licence::Anything)
                }
                _ => Some(false),
            },
            Instruction::Subsume { general, specific } => match (site(general), site(specific)) {
                // What conjuncts have of their own does not flow from their coordination.
                (Some(Site::Atom(_)), Some(Site::Absent)) if self.spread_of(general, frame).is_some() => {
                    self.is_doubtful = true;
                    Some(true)
                }
                (Some(general), Some(specific)) => self.flow(general, specific, &[], &mut Vec::new()).then_some(true),
                (None, Some(known)) if licence > Licence::Certain => self.bind(general, frame, known, licence),
                (Some(atom @ Site::Atom(_)), None) => self.bind(specific, frame, atom, licence),
                _ => Some(false),
            },
            Instruction::Restrict { left, right, list } => match (site(left), site(right), left, right) {
                (Some(a), Some(b), ..) => {
                    let sides =
                        if left == Operand::Register(DOWN) { [(left, a), (right, b)] } else { [(right, b), (left, a)] };
                    self.share(sides, self.sites.tables.list(list), frame).then_some(true)
                }
                (Some(base), _, _, Operand::Register(other)) | (_, Some(base), Operand::Register(other), _)
                    if licence > Licence::Certain =>
                {
                    self.restrictions.push((frame + other as usize, base, list));
                    Some(true)
                }
                _ => Some(false),
            },
            Instruction::Outscope { wide, narrow } => match (site(wide), site(narrow)) {
                (Some(Site::Unit(wide)), Some(Site::Unit(narrow))) => {
                    (!self.sites.input.unit(narrow).outscopes.contains(&wide)).then_some(true)
                }
                _ => Some(false),
            },
            Instruction::Check { formula } if frame > 0 => {
                let mut words = &self.sites.tables.words[formula as usize..];
                let test =
                    Formula::decode(&mut words, &mut |word| site(Operand::from_word(word)).unwrap_or(Site::Ignored));
                (!refutes(&mut self.sites, &test)).then_some(true)
            }
            Instruction::Fail => None,
            _ => Some(true),
        }
    }
}
