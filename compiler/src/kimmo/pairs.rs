//! The feasible pairs of a rules file, and the column that each of them takes in each table.

use std::collections::BTreeSet;

use ambigram_engine::image::two_level::{Alphabet, Letter, NULL, Pair, Rule, Rules};
use indexmap::{IndexMap, IndexSet};

use super::cursor::{Read, Token};
use super::rules::{RulesFile, Table};
use crate::diagnostic::{Finding, Report, suggestion};

/// What one header of a column stands for.
#[derive(Clone)]
enum Header {
    Letter(Letter),
    Subset(BTreeSet<Letter>),
    Any,
}

impl Header {
    fn matches(&self, letter: Letter) -> bool {
        match self {
            Header::Letter(own) => *own == letter,
            Header::Subset(members) => members.contains(&letter),
            Header::Any => true,
        }
    }
}

struct Symbols<'t> {
    /// NULL is first and the boundary is last.
    letters: Vec<String>,
    headers: IndexMap<&'t str, Header>,
}

impl<'t> Symbols<'t> {
    fn of(file: &RulesFile<'t>, report: &mut Report) -> Symbols<'t> {
        let is_from_twolc = file.alignment.is_some();
        let boundary = file.boundary.map_or("#", |token| token.text);
        for (keyword, is_missing) in
            [("ALPHABET", file.alphabet.is_none()), ("BOUNDARY", file.boundary.is_none() && !is_from_twolc)]
        {
            if is_missing {
                report.error(file.start, format!("this rules file declares no {keyword}"));
            }
        }
        for (keyword, is_missing) in [("NULL", file.null.is_none()), ("ANY", file.any.is_none() && !is_from_twolc)] {
            if is_missing && file.alphabet.is_some() {
                report.warn(file.start, format!("this rules file declares no {keyword}"));
            }
        }
        let mut symbols =
            Symbols { letters: vec![file.null.map_or("", |token| token.text).into()], headers: IndexMap::new() };
        for token in file.alphabet.iter().flatten().filter(|token| !is_from_twolc || token.text != boundary) {
            if symbols.headers.contains_key(token.text) {
                report.warn(token.span, format!("{} is in the alphabet twice", token.text));
            } else {
                symbols.headers.insert(token.text, Header::Letter(symbols.letters.len() as Letter));
                symbols.letters.push(token.text.into());
            }
        }
        symbols.letters.push(boundary.into());
        let special = [
            (file.null, Header::Letter(NULL)),
            (file.any, Header::Any),
            (file.boundary, Header::Letter(symbols.boundary())),
        ];
        for (token, header) in special.into_iter().filter_map(|(token, header)| Some((token?, header))) {
            if symbols.headers.insert(token.text, header).is_some() {
                report.error(
                    token.span,
                    format!("{} is in the alphabet already, or has another special meaning", token.text),
                );
            }
        }
        let last = Header::Letter(symbols.boundary());
        symbols.headers.entry(boundary).or_insert(last);
        for (name, members) in &file.subsets {
            symbols.add_subset(*name, members, report);
        }
        symbols
    }

    fn boundary(&self) -> Letter {
        self.letters.len() as Letter - 1
    }

    fn add_subset(&mut self, name: Token<'t>, members: &[Token<'t>], report: &mut Report) {
        let mut subset = BTreeSet::new();
        for member in members {
            match self.headers.get(member.text) {
                Some(&Header::Letter(letter)) if letter != self.boundary() => {
                    if !subset.insert(letter) {
                        report.warn(member.span, format!("{} is in the subset {} twice", member.text, name.text));
                    }
                }
                _ => report
                    .error(member.span, format!("{} is not in the alphabet, so it cannot be in a subset", member.text)),
            }
        }
        match self.headers.get(name.text) {
            None => _ = self.headers.insert(name.text, Header::Subset(subset)),
            Some(Header::Letter(_)) => {
                report.warn(
                    name.span,
                    format!("{} is a symbol too, and in a header it stands for the symbol", name.text),
                );
            }
            Some(Header::Subset(_)) => report.error(name.span, format!("the subset {} is declared twice", name.text)),
            Some(Header::Any) => report.error(name.span, format!("{} is ANY, so it cannot name a subset", name.text)),
        }
    }

    fn header(&self, token: Token<'t>) -> Read<&Header> {
        self.headers.get(token.text).ok_or_else(|| {
            let advice = suggestion(token.text, self.headers.keys().copied());
            Finding::error(token.span, format!("{} is neither in the alphabet nor a subset{advice}", token.text))
        })
    }

    fn column(&self, [lexical, surface]: [Token<'t>; 2]) -> Read<[&Header; 2]> {
        let headers = [self.header(lexical)?, self.header(surface)?];
        let are = |letter| headers.map(|header| matches!(header, Header::Letter(own) if *own == letter));
        let fault = match (are(NULL), are(self.boundary())) {
            ([true, true], _) => "NULL cannot be paired with itself",
            (_, [true, false] | [false, true]) => "the boundary can be paired only with itself",
            _ => return Ok(headers),
        };
        Err(Finding::error(lexical.span, format!("{}:{} is no pair: {fault}", lexical.text, surface.text)))
    }

    fn spelt(&self, pair: Pair) -> String {
        format!("{}:{}", self.letters[pair.lexical as usize], self.letters[pair.surface as usize])
    }
}

fn literal(headers: &[&Header; 2]) -> Option<Pair> {
    let &[&Header::Letter(lexical), &Header::Letter(surface)] = headers else { return None };
    Some(Pair { lexical, surface })
}

/// A pair takes the column that matches it and the fewest other pairs, and of equals the leftmost.
fn columns(
    table: &Table<'_>,
    headers: &[[&Header; 2]],
    pairs: &IndexSet<Pair>,
    symbols: &Symbols<'_>,
    report: &mut Report,
) -> Vec<Option<u32>> {
    let matches = |column: usize, pair: &Pair| {
        headers[column][0].matches(pair.lexical) && headers[column][1].matches(pair.surface)
    };
    let counts: Vec<usize> =
        (0..headers.len()).map(|column| pairs.iter().filter(|pair| matches(column, pair)).count()).collect();
    let (mut columns, mut unmatched, mut has_warned) = (Vec::new(), Vec::new(), false);
    for pair in pairs {
        let matching = || (0..headers.len()).filter(|&column| matches(column, pair));
        let best = matching().min_by_key(|&column| counts[column]);
        columns.push(best.map(|column| column as u32));
        let Some(best) = best else {
            unmatched.push(symbols.spelt(*pair));
            continue;
        };
        let is_rival =
            |&other: &usize| counts[other] == counts[best] && table.rows.iter().any(|row| row[other] != row[best]);
        if let Some(rival) = matching().find(is_rival).filter(|_| !std::mem::replace(&mut has_warned, true)) {
            let (pair, best, rival) = (symbols.spelt(*pair), best + 1, rival + 1);
            report.warn(
                table.name.span,
                format!("columns {best} and {rival} fit {pair} equally well, so it takes column {best}"),
            );
        }
    }
    if !unmatched.is_empty() {
        report.warn(
            table.name.span,
            format!("this rule has no column for {}, and so always blocks that", unmatched.join(" ")),
        );
    }
    columns
}

/// The rules for which `is_on` holds. Those that are off declare no pairs.
pub fn resolve(file: &RulesFile<'_>, is_on: impl Fn(u32) -> bool, report: &mut Report) -> Option<Rules> {
    let errors = report.errors_met;
    let symbols = Symbols::of(file, report);
    file.alphabet.as_ref()?;
    let mut resolved = |pair| symbols.column(pair).map_err(|finding| report.add(finding)).ok();
    let mut tables: Vec<(u32, &Table<'_>, Vec<[&Header; 2]>)> = Vec::new();
    for (table, number) in file.tables.iter().zip(1..) {
        tables.push((number, table, table.headers.iter().filter_map(|&pair| resolved(pair)).collect()));
    }
    tables.retain(|(number, ..)| is_on(*number));
    let mut pairs: IndexSet<Pair> = tables.iter().flat_map(|(_, _, headers)| headers).filter_map(literal).collect();
    let mut aligned = Vec::new();
    for line in file.alignment.iter().flatten() {
        // twolc realises its boundary as NULL.
        let is_boundary = line.pair[0].text == symbols.letters[symbols.boundary() as usize];
        let pair = resolved(if is_boundary { [line.pair[0]; 2] } else { line.pair }).as_ref().and_then(literal);
        aligned.extend(pair.is_some_and(|pair| pairs.insert(pair)).then_some(&line.columns));
    }
    if report.errors_met > errors {
        return None;
    }
    let rule = |(number, table, headers): &(u32, &Table<'_>, Vec<[&Header; 2]>)| Rule {
        number: *number,
        name: table.name.text.into(),
        columns: match file.alignment {
            Some(_) => aligned.iter().map(|columns| Some(columns[*number as usize - 1])).collect(),
            None => columns(table, headers, &pairs, &symbols, report),
        },
        rows: table.rows.clone(),
        is_final: table.is_final.clone(),
    };
    let rules = tables.iter().map(rule).collect();
    let mut of_lexical = vec![Vec::new(); symbols.letters.len()];
    pairs.iter().zip(0..).for_each(|(pair, number)| of_lexical[pair.lexical as usize].push(number));
    let boundary = of_lexical[symbols.boundary() as usize].first().copied();
    Some(Rules {
        alphabet: Alphabet::new(symbols.letters.clone()),
        pairs: pairs.into_iter().collect(),
        of_lexical,
        boundary,
        rules,
    })
}
