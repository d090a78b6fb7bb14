//! What tells the analyses of a sentence apart, narrowing them by that, and why the losers lose.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::bitset::BitSet;
use crate::count::Count;
use crate::error::Error;
use crate::morphology::alignment::{Alignment, Span};
use crate::optimality::Profile;
use crate::parser::{Analysis, Parse, Parser};
use crate::solver::discriminants::fact::{Describer, Discriminant, Fact};
use crate::solver::discriminants::forest::Forest;
use crate::solver::discriminants::selection::Selection;
use crate::solver::edge::Derivation;
use crate::solver::replay::Replayed;

/// Finding an analysis means listing all that rank above it.
const MAX_RANK: usize = 100_000;

/// The analyses of one sentence, which can be narrowed by their discriminants.
pub struct Ambiguity<'p, 'g> {
    parse: Parse<'p, 'g>,
    /// `None` if the sentence has no analysis.
    choices: Option<Choices>,
}

struct Choices {
    forest: Forest,
    selection: Selection,
    alignment: Alignment,
    /// The solver's classes from this one on are the selection's.
    first: u32,
    /// The facts that discriminate before any narrowing, in the order of their ids.
    discriminants: Vec<(u32, Discriminant)>,
}

/// The analyses that first fall behind the best at one rank of the optimality order.
#[derive(Debug)]
#[non_exhaustive]
pub struct Defeat {
    /// The marks of that rank which occur in the sentence.
    pub marks: Vec<String>,
    /// How many analyses lose there.
    pub count: Count,
}

/// One of the remaining analyses.
#[derive(Debug)]
#[non_exhaustive]
pub struct Chosen {
    /// The analysis. It is optimal if none that remains is better.
    pub analysis: Analysis,
    /// The ids of the discriminants that hold of it, in order.
    pub discriminants: Vec<usize>,
    /// Why it is not optimal.
    pub loss: Option<Loss>,
}

/// The strongest rank at which an analysis is worse than the best.
#[derive(Debug)]
#[non_exhaustive]
pub struct Loss {
    /// The marks that it has too many of, or with `is_preference` too few.
    pub marks: Vec<String>,
    /// The marks are written with `+`.
    pub is_preference: bool,
    /// How many of them it has.
    pub own: usize,
    /// How many of them the best analyses have.
    pub best: usize,
    /// The words that its own are on.
    pub spans: Vec<Span>,
    /// The same as quotations, with the numbers of words that the sentence has more than once.
    pub citations: Vec<String>,
}

impl<'p, 'g> Ambiguity<'p, 'g> {
    /// Parses `sentence` as `category`, or else as [`Parser::parse`] does.
    pub fn new(parser: &'p mut Parser<'g>, category: Option<&str>, sentence: &str) -> Result<Ambiguity<'p, 'g>, Error> {
        let parse = match category {
            Some(category) => parser.parse_as(category, sentence)?,
            None => parser.parse(sentence)?,
        };
        Ambiguity::of(parse, sentence)
    }

    /// The analyses in `parse`, which must be that of `sentence`.
    pub fn of(parse: Parse<'p, 'g>, sentence: &str) -> Result<Ambiguity<'p, 'g>, Error> {
        let Some(root) = parse.root else { return Ok(Ambiguity { parse, choices: None }) };
        let Parser { workspace, lexicon, solver, budget, .. } = &mut *parse.parser;
        let levels = workspace.levels(sentence, lexicon)?;
        let alignment = workspace.align(&levels, sentence)?;
        let forest = Forest::of(solver, root, levels.lexemes.end, &alignment, budget)?;
        let selection = Selection::new(&forest, &BitSet::default(), &BitSet::default());

        let describer = Describer::new(solver.tables, solver.symbols(), &forest.names, &alignment);
        let facts = (0..).zip(&forest.facts).filter(|&(number, _)| {
            !forest.unreliable.has(number) && selection.shares[number as usize].count != selection.total
        });
        let mut discriminants: Vec<_> = facts.map(|(number, fact)| (number, describer.describe(fact))).collect();
        discriminants.sort_by_cached_key(|(_, own)| {
            (own.span.start, own.kind, own.span.end, own.head.as_ref().map(|head| head.start), own.description.clone())
        });
        discriminants.iter_mut().zip(1..).for_each(|((_, own), id)| own.id = id);
        let choices = Choices { forest, selection, alignment, first: solver.classes.len() as u32, discriminants };
        let mut ambiguity = Ambiguity { parse, choices: Some(choices) };
        ambiguity.install();
        Ok(ambiguity)
    }

    fn install(&mut self) {
        let Parser { solver, ranking, .. } = &mut *self.parse.parser;
        self.parse.root = self.choices.as_ref().and_then(|own| own.selection.install(&own.forest, solver, own.first));
        self.parse.root.into_iter().for_each(|root| ranking.rank(solver, root));
    }

    /// The counts and the analyses of what remains. The time allowed starts again.
    pub fn parse(&mut self) -> &mut Parse<'p, 'g> {
        self.parse.parser.budget = self.parse.parser.new_budget(None);
        &mut self.parse
    }

    /// How many analyses remain, optimal or not.
    pub fn total(&self) -> Count {
        self.choices.as_ref().map_or(Count::ZERO, |choices| choices.selection.total.clone())
    }

    fn find(&self, id: usize) -> Option<&(u32, Discriminant)> {
        self.choices.as_ref()?.discriminants.get(id.checked_sub(1)?)
    }

    /// The description of a discriminant, even one that no longer tells the remaining analyses apart.
    pub fn describe(&self, id: usize) -> Option<String> {
        self.find(id).map(|(_, own)| own.description.clone())
    }

    /// Of all the sentence's analyses, keeps those that have every `required` discriminant and no `forbidden` one.
    pub fn narrow(&mut self, required: &[usize], forbidden: &[usize]) -> Result<(), Error> {
        let facts = |ids: &[usize]| {
            ids.iter().try_fold(BitSet::default(), |mut facts, &id| {
                facts.insert(self.find(id).ok_or(Error::UnknownDiscriminant(id))?.0);
                Ok(facts)
            })
        };
        let (required, forbidden) = (facts(required)?, facts(forbidden)?);
        if let Some(choices) = &mut self.choices {
            choices.selection = Selection::new(&choices.forest, &required, &forbidden);
        }
        self.install();
        Ok(())
    }

    /// What holds of some of the remaining analyses and not of others, from left to right.
    pub fn discriminants(&self) -> Vec<Discriminant> {
        let Some(Choices { selection, discriminants, .. }) = &self.choices else { return Vec::new() };
        let mut groups = FxHashMap::default();
        let shares = discriminants.iter().map(|(fact, own)| (&selection.shares[*fact as usize], own));
        shares
            .filter(|(share, _)| !share.count.is_zero() && share.count != selection.total)
            .map(|(share, own)| {
                let group = *groups.entry(share).or_insert(own.id);
                Discriminant { count: share.count.clone(), group, ..own.clone() }
            })
            .collect()
    }

    /// Those of `facts` that are marks of one rank, each with its name, its cost and its words.
    fn marks_at<'a>(&'a self, rank: usize, facts: impl Iterator<Item = &'a Fact>) -> Vec<(&'a str, i32, Span)> {
        let solver = &self.parse.parser.solver;
        let marks = facts.filter_map(|fact| match fact {
            Fact::Mark { mark, span } => {
                Some((solver.symbols().name(*mark), solver.scale.profile(&[*mark], false)[rank], span.clone()))
            }
            _ => None,
        });
        marks.filter(|mark| mark.1 != 0).collect()
    }

    /// Where the remaining analyses that are not optimal lose, the strongest rank first.
    pub fn defeats(&self) -> Vec<Defeat> {
        let (Some(Choices { forest, selection, first, .. }), Some(_)) = (&self.choices, self.parse.root) else {
            return Vec::new();
        };
        let survivors = selection.survivors(forest, &self.parse.parser.solver, &self.parse.parser.ranking, *first);
        let present =
            || forest.facts.iter().zip(&selection.shares).filter(|own| !own.1.count.is_zero()).map(|own| own.0);
        let defeats = survivors.windows(2).enumerate().filter(|(_, pair)| pair[0] != pair[1]);
        defeats
            .map(|(rank, pair)| Defeat {
                marks: names(&self.marks_at(rank, present())),
                count: pair[0].minus(&pair[1]),
            })
            .collect()
    }

    fn loss(&self, Choices { forest, alignment, .. }: &Choices, facts: &[u32], profile: &Profile) -> Option<Loss> {
        let best = &self.parse.parser.ranking.score(self.parse.root?).best;
        let rank = profile.iter().zip(best).position(|(own, best)| own != best)?;
        let is_preference = profile[rank] <= 0;
        let mut own = self.marks_at(rank, facts.iter().map(|&fact| &forest.facts[fact as usize]));
        own.retain(|mark| (mark.1 < 0) == is_preference);
        own.sort_by_key(|mark| (mark.2.start, mark.2.end));
        let mut wanted = self.marks_at(rank, forest.facts.iter());
        wanted.retain(|mark| mark.1 < 0);
        let count = |cost: i32| usize::try_from(if is_preference { -cost } else { cost }).unwrap_or(0);
        Some(Loss {
            marks: names(if is_preference { &wanted } else { &own }),
            is_preference,
            own: count(profile[rank]),
            best: count(best[rank]),
            citations: own.iter().map(|mark| alignment.cite(&mark.2)).collect(),
            spans: own.into_iter().map(|mark| mark.2).collect(),
        })
    }

    /// The remaining analysis with this rank, counted from 0 and best first. It is `None` past the last.
    pub fn analysis(&mut self, rank: usize) -> Result<Option<Chosen>, Error> {
        let is_there = Count::from(rank as u64) < self.total();
        let Some(root) = self.parse().root.filter(|_| is_there) else { return Ok(None) };
        if rank >= MAX_RANK {
            return Err(Error::Limit("only the first 100,000 analyses can be fetched; narrow them first"));
        }
        let (parser, rank) = (&mut *self.parse.parser, rank as u32);
        let (solution, profile) = parser.ranking.solution(&parser.solver, root, rank).ok_or(Error::Replay)?;
        // Solutions that differ only in the member that a path took are told apart by their order.
        let mut replayed = Replayed::default();
        let makes_moves =
            solution.iter().flat_map(|derivation| parser.solver.log(derivation)).any(|&choice| choice > 1);
        for earlier in (0..rank).filter(|_| makes_moves) {
            parser.budget.tick()?;
            let (other, _) = parser.ranking.solution(&parser.solver, root, earlier).ok_or(Error::Replay)?;
            let is_alike =
                |(a, b): (&Derivation, &Derivation)| a.step == b.step && parser.solver.log(a) == parser.solver.log(b);
            if other.len() == solution.len() && other.iter().zip(&solution).all(is_alike) {
                parser.analysis(root, earlier, &mut replayed).transpose()?;
            }
        }
        let analysis = parser.analysis(root, rank, &mut replayed).ok_or(Error::Replay)??;
        let Some(choices @ Choices { forest, selection, first, discriminants, .. }) = &self.choices else {
            return Ok(None);
        };
        let facts = selection.facts_of(forest, &solution, *first);
        let held: BTreeSet<u32> = facts.iter().copied().collect();
        let ids = discriminants.iter().filter(|(fact, _)| held.contains(fact)).map(|(_, own)| own.id);
        Ok(Some(Chosen { analysis, discriminants: ids.collect(), loss: self.loss(choices, &facts, &profile) }))
    }
}

fn names(marks: &[(&str, i32, Span)]) -> Vec<String> {
    marks.iter().map(|mark| mark.0).collect::<BTreeSet<_>>().into_iter().map(String::from).collect()
}
