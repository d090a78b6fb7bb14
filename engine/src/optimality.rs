//! Optimality orders: their notation, and what they mean for each mark.

use std::fmt;
use std::str::FromStr;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::error::Error;
use crate::image::metadata::{RankedMark, Ranks};
use crate::image::symbol::Symbol;
use crate::symbols::Symbols;

const NOGOOD: &str = "NOGOOD";
const STOPPOINT: &str = "STOPPOINT";
const CSTRUCTURE: &str = "CSTRUCTURE";
const NEUTRAL: &str = "NEUTRAL";
const UNGRAMMATICAL: &str = "UNGRAMMATICAL";
const KEYWORDS: [&str; 5] = [NOGOOD, STOPPOINT, CSTRUCTURE, NEUTRAL, UNGRAMMATICAL];
/// XLE's built-in marks, which are NOGOOD here and cannot be ranked.
const FAILURES: [&str; 3] = ["INCONSISTENT", "INCOMPLETE", "INCOHERENT"];

/// A ranking of optimality marks, strongest first, in the notation of OPTIMALITYORDER.
///
/// ```
/// use ambigram_engine::OptimalityOrder;
///
/// let mut order: OptimalityOrder = "Archaic NOGOOD (Rare Heavy) +Oblique".parse()?;
/// order.set_rank("Rare", "NOGOOD")?;
/// assert_eq!(order.to_string(), "Archaic (NOGOOD Rare) Heavy +Oblique");
/// # Ok::<(), ambigram_engine::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct OptimalityOrder {
    ranks: Ranks,
}

impl OptimalityOrder {
    pub(crate) fn from_ranks(ranks: Ranks) -> OptimalityOrder {
        OptimalityOrder { ranks }
    }

    #[doc(hidden)]
    pub fn into_ranks(self) -> Ranks {
        self.ranks
    }

    /// The marks that it names, without keywords.
    pub fn marks(&self) -> impl Iterator<Item = &str> {
        self.ranks.iter().flatten().map(|mark| mark.name.as_str()).filter(|name| !KEYWORDS.contains(name))
    }

    /// Gives `mark` the rank of `like`, which is another mark or a keyword.
    /// A `+` or `*` before `mark` replaces the one that it had.
    pub fn set_rank(&mut self, mark: &str, like: &str) -> Result<(), Error> {
        let mut moved = ranked_mark(mark)?;
        let like = ranked_mark(like)?.name;
        if KEYWORDS.contains(&moved.name.as_str()) || moved.name == like {
            return Err(Error::BadOrder(format!("{mark} cannot be ranked with {like}")));
        }
        let holds = |rank: &Vec<RankedMark>| rank.iter().any(|other| other.name == like);
        if !self.ranks.iter().any(holds) {
            match like.as_str() {
                NEUTRAL => self.ranks.push(vec![ranked_mark(&like)?]),
                keyword if KEYWORDS.contains(&keyword) => {
                    let after_nogood = position_of(&self.ranks, NOGOOD).map_or(0, |at| at + 1);
                    self.ranks.insert(after_nogood, vec![ranked_mark(&like)?]);
                }
                _ => return Err(Error::BadOrder(format!("{like} is not in the order"))),
            }
        }
        for rank in &mut self.ranks {
            if let Some(at) = rank.iter().position(|other| other.name == moved.name) {
                let old = rank.remove(at);
                if moved.name == mark {
                    moved = old;
                }
            }
        }
        self.ranks.retain(|rank| !rank.is_empty());
        self.ranks.iter_mut().filter(|rank| holds(rank)).take(1).for_each(|rank| rank.push(moved.clone()));
        Ok(())
    }
}

/// The last rank that holds `keyword`.
fn position_of(ranks: &Ranks, keyword: &str) -> Option<usize> {
    ranks.iter().rposition(|rank| rank.iter().any(|mark| mark.name == keyword))
}

fn ranked_mark(word: &str) -> Result<RankedMark, Error> {
    let name = word.trim_start_matches(['+', '*']);
    if name.is_empty() {
        return Err(Error::BadOrder(format!("`{word}` must be followed directly by a mark")));
    }
    let prefix = &word[..word.len() - name.len()];
    Ok(RankedMark { name: name.into(), preferred: prefix.contains('+'), ungrammatical: prefix.contains('*') })
}

impl FromStr for OptimalityOrder {
    type Err = Error;

    fn from_str(text: &str) -> Result<OptimalityOrder, Error> {
        let bad = |reason: &str| Err(Error::BadOrder(reason.into()));
        let mut ranks = Ranks::new();
        let mut group: Option<Vec<RankedMark>> = None;
        for word in text.replace('(', " ( ").replace(')', " ) ").split_whitespace() {
            match (word, &mut group) {
                ("(", Some(_)) => return bad("a rank cannot hold another rank"),
                ("(", None) => group = Some(Vec::new()),
                (")", None) => return bad("`)` closes nothing"),
                (")", Some(_)) => ranks.extend(group.take().filter(|rank| !rank.is_empty())),
                (_, Some(rank)) => rank.push(ranked_mark(word)?),
                (_, None) => ranks.push(vec![ranked_mark(word)?]),
            }
        }
        if group.is_some() {
            return bad("`(` is never closed");
        }
        let ranked = &ranks[position_of(&ranks, NOGOOD).map_or(0, |at| at + 1)..];
        if let Some(mark) = ranked.iter().flatten().find(|mark| FAILURES.contains(&mark.name.as_str())) {
            return bad(&format!("ranking {} is not supported; it can only stand before NOGOOD", mark.name));
        }
        Ok(OptimalityOrder { ranks })
    }
}

impl fmt::Display for OptimalityOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mark = |mark: &RankedMark| {
            format!(
                "{}{}{}",
                if mark.ungrammatical { "*" } else { "" },
                if mark.preferred { "+" } else { "" },
                mark.name
            )
        };
        let rank = |rank: &Vec<RankedMark>| match rank.as_slice() {
            [only] => mark(only),
            _ => format!("({})", rank.iter().map(mark).collect::<Vec<_>>().join(" ")),
        };
        f.write_str(&self.ranks.iter().map(rank).collect::<Vec<_>>().join(" "))
    }
}

/// Violations by rank, strongest first. The lesser profile is the better one.
pub type Profile = SmallVec<[i32; 6]>;

pub fn add_profile(sum: &mut Profile, other: &Profile) {
    sum.iter_mut().zip(other).for_each(|(a, b)| *a += b);
}

#[derive(Clone, Copy)]
struct Effect {
    rank: usize,
    cost: i32,
    /// The first pass in which the mark is allowed at all.
    first_pass: usize,
    ungrammatical: bool,
    prunes_chart: bool,
}

/// An order resolved against a grammar's symbols.
#[derive(Clone, Default)]
pub struct Scale {
    effects: FxHashMap<Symbol, Effect>,
    ranks: usize,
    stop_points: usize,
}

impl Scale {
    pub fn new(order: &OptimalityOrder, symbols: &Symbols<'_>) -> Scale {
        let ranks = &order.ranks;
        let before = |keyword, at| position_of(ranks, keyword).is_some_and(|place| at <= place);
        let mut scale = Scale::default();
        // Stop points are lifted from the weak end, so that end is read first.
        let mut resolved = Vec::new();
        for (at, rank) in ranks.iter().enumerate().rev() {
            let has = |keyword: &str| rank.iter().any(|mark| mark.name == keyword);
            scale.stop_points += usize::from(has(STOPPOINT) && !before(NOGOOD, at));
            let first_pass = if before(NOGOOD, at) { usize::MAX } else { scale.stop_points };
            if !has(NEUTRAL) {
                resolved.push((at, first_pass));
            }
        }
        for (at, first_pass) in resolved.into_iter().rev() {
            let size = scale.effects.len();
            for mark in ranks[at].iter().filter(|mark| !KEYWORDS.contains(&mark.name.as_str())) {
                let Some(symbol) = symbols.known(&mark.name) else { continue };
                scale.effects.entry(symbol).or_insert(Effect {
                    rank: scale.ranks,
                    cost: if mark.preferred { -1 } else { 1 },
                    first_pass,
                    ungrammatical: mark.ungrammatical || before(UNGRAMMATICAL, at),
                    prunes_chart: before(CSTRUCTURE, at) && first_pass != usize::MAX,
                });
            }
            scale.ranks += usize::from(scale.effects.len() > size);
        }
        scale
    }

    pub fn passes(&self) -> std::ops::Range<usize> {
        0..self.stop_points + 1
    }

    /// Whether an analysis may carry `marks` in this pass.
    pub fn allows(&self, marks: &[Symbol], pass: usize) -> bool {
        marks.iter().all(|mark| self.effects.get(mark).is_none_or(|effect| effect.first_pass <= pass))
    }

    pub fn is_ungrammatical(&self, mark: Symbol) -> bool {
        self.effects.get(&mark).is_some_and(|effect| effect.ungrammatical)
    }

    /// Whether any mark stands before CSTRUCTURE.
    pub fn prunes_chart(&self) -> bool {
        self.effects.values().any(|effect| effect.prunes_chart)
    }

    /// The profile of `marks`, or only of those before CSTRUCTURE.
    pub fn profile(&self, marks: &[Symbol], chart_only: bool) -> Profile {
        let mut profile = Profile::from_elem(0, self.ranks);
        for effect in marks.iter().filter_map(|mark| self.effects.get(mark)) {
            if effect.prunes_chart || !chart_only {
                profile[effect.rank] += effect.cost;
            }
        }
        profile
    }
}
