//! The arguments of the commands that make or examine a grammar.

use std::path::PathBuf;

use clap::Args;

use super::morph::DescriptionFiles;
use super::run::Reading;

#[derive(Args)]
pub struct New {
    /// The folder to write into
    #[arg(value_name = "DIR")]
    pub folder: PathBuf,
}

#[derive(Args)]
pub struct Compile {
    /// An XLE grammar's root file, the .xlfg and .lex files of an XLFG project, a PC-KIMMO take file, or an image to bring up to date
    #[arg(required_unless_present = "rules", value_name = "SOURCE")]
    pub sources: Vec<PathBuf>,
    /// Where to write the image
    #[arg(short, long, value_name = "IMAGE")]
    pub output: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub description: DescriptionFiles,
}

#[derive(Args)]
pub struct Check {
    /// An XLE grammar's root file, an .xlfg file, or an image
    pub grammar: PathBuf,
    /// Exit with 1 if there is any warning
    #[arg(long)]
    pub strict: bool,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Info {
    /// An image that `compile` wrote
    pub image: PathBuf,
    /// Check every checksum, including those of the large tables that opening passes over
    #[arg(long)]
    pub verify: bool,
}
