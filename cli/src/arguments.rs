//! The command line: the list of commands here, and their arguments in a module for each job.

mod batch;
mod explain;
mod generation;
mod grammar;
mod morph;
mod parsing;
mod run;
mod serve;
mod shell;
mod testing;

use clap::{Args, Parser, Subcommand};

pub use batch::Delivery;
pub use explain::Explain;
pub use generation::{Additions, Generate, Listing, Regenerate};
pub use grammar::{Check, Compile, Info, New};
pub use morph::{DescriptionFiles, Details, Direction, FeatureNodes, Forms, MorphFormat, TreeStyle};
pub use parsing::{AnalysisFormat, Convert, Parse, Part, Tokens, Writing};
pub use run::{Format, Reading, Run, Sentences};
pub use serve::Serve;
pub use shell::{Shell, with_long_flags};
pub use testing::{Diff, Layout, Suite, Test};

/// Parses and generates with Lexical-Functional Grammars written for XLE or XLFG, and runs PC-KIMMO descriptions.
#[derive(Parser)]
#[command(
    name = "ambigram",
    version,
    after_help = "Start with:\n  ambigram new mine\n  ambigram parse mine/english.lfg \"the owl hunts\""
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compile a grammar into an image, which opens at once
    #[command(
        after_help = "Examples:\n  ambigram compile english.lfg -o english.amb\n  ambigram compile rules.xlfg words.xlfg big.lex -o french.amb\n  ambigram compile --rules english.rul --lexicon english.lex -o english.amb"
    )]
    Compile(Compile),
    /// Look for slips: undefined, unused and misspelt names, and entries that can never be complete
    #[command(after_help = "Example:\n  ambigram check english.lfg")]
    Check(Check),
    /// Count, rank and show the analyses of sentences
    #[command(
        after_help = "Examples:\n  ambigram parse english.amb \"the owl hunts\" \"NP: a small mouse\"\n  ambigram parse english.amb --input sentences.txt --format jsonl\n  ambigram parse english.amb \"the owl hunts\" --format svg > owl.svg\n  ambigram parse french.xlfg \"le hibou chasse\" --only arguments"
    )]
    Parse(Parse),
    /// Say why a sentence has no analysis, or what tells its analyses apart
    #[command(
        after_help = "Examples:\n  ambigram explain english.lfg \"the owls hunts\"\n  ambigram explain english.lfg \"the owl hunts the mouse in the forest\" --require 2"
    )]
    Explain(Explain),
    /// Generate the strings of f-structures
    #[command(
        after_help = "Examples:\n  ambigram parse english.amb \"the owl hunts\" --format prolog | ambigram generate english.amb\n  ambigram generate english.amb meaning.pl --remove TENSE --add TENSE --strings all"
    )]
    Generate(Generate),
    /// Parse sentences, then generate from every optimal analysis
    #[command(after_help = "Example:\n  ambigram regenerate english.amb \"the small grey owl hunts\"")]
    Regenerate(Regenerate),
    /// Rewrite f-structures from XLE's Prolog, JSON or the compact form in any format
    #[command(
        after_help = "Examples:\n  ambigram convert S1.pl --format jsonl\n  echo \"[PRED 'sleep<SUBJ>' SUBJ [PRED 'owl']]\" | ambigram convert --format latex"
    )]
    Convert(Convert),
    /// Run the grammar's analysers, a single transducer or a PC-KIMMO description on words
    #[command(subcommand, after_help = "Example:\n  ambigram morph analyze english.amb mice")]
    Morph(Direction),
    /// Show the lattice of tokens, stems and tags that a sentence gives the chart
    #[command(after_help = "Example:\n  ambigram tokens english.amb \"The mice slept.\"")]
    Tokens(Tokens),
    /// Parse the sentences of test files in XLE's format, and compare the counts; or run PC-KIMMO comparison files
    #[command(
        after_help = "Examples:\n  ambigram test english.lfg sentences.lfg --regenerate --coverage\n  ambigram test english.lfg sentences.lfg --save baseline.jsonl\n  ambigram test english.lfg sentences.lfg --against baseline.jsonl --junit report.xml"
    )]
    Test(Test),
    /// Show the sentences that two grammars analyse differently, and the facts that changed
    #[command(after_help = "Example:\n  ambigram diff before.amb english.lfg sentences.lfg")]
    Diff(Diff),
    /// Open a workbench in the browser, which follows the grammar as you edit it
    #[command(after_help = "Example:\n  ambigram serve english.lfg sentences.lfg")]
    Serve(Serve),
    /// Take XLE's commands, at a prompt or from scripts
    #[command(
        after_help = "Examples:\n  ambigram shell english.lfg\n  ambigram shell -noTk -e \"create-parser english.lfg; parse-testfile sentences.lfg; exit\""
    )]
    Shell(Shell),
    /// Write out an English grammar to start from
    #[command(after_help = "Example:\n  ambigram new mine")]
    New(New),
    /// Say what an image holds, and check it for damage
    #[command(after_help = "Example:\n  ambigram info english.amb --verify")]
    Info(Info),
    /// Write a script that makes Tab complete these commands and their options
    #[command(
        after_help = "Examples:\n  source <(ambigram completions bash)\n  ambigram completions fish > ~/.config/fish/completions/ambigram.fish"
    )]
    Completions(Completions),
}

#[derive(Args)]
pub struct Completions {
    /// The shell that is to read the script
    pub shell: clap_complete::Shell,
}
