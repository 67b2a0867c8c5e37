//! `swathe matrix`: list, show and build substitution matrices.

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use swathe::classic::{Blocks, BlosumOptions};
use swathe::{Error, Matrix, Observer, Result, load_matrix};

use crate::console::Console;
use crate::flags::create_output;

/// No file of blocks is nearly so large.
const MAX_BLOCKS_BYTES: u64 = 1 << 30;

/// List, show or build substitution matrices
#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Action,

    /// Write to a file, which appears only when complete
    #[arg(short, long, value_name = "FILE", global = true)]
    output: Option<PathBuf>,

    /// Show no warnings
    #[arg(short, long, global = true)]
    quiet: bool,
}

#[derive(clap::Subcommand)]
enum Action {
    /// List the built-in matrices, each with its alphabet and default gap costs
    List,

    /// Print a matrix, in the form that --matrix reads
    Show {
        /// A built-in matrix or a file
        #[arg(value_name = "NAME|FILE")]
        matrix: PathBuf,
    },

    /// Build a BLOSUM matrix, in half bits, from ungapped blocks
    Build {
        /// Aligned FASTA, or a sequence a line with blank lines between blocks; - is standard input
        blocks: PathBuf,

        /// Count sequences that are at least this identical as one [default: none]
        #[arg(long, value_name = "PERCENT")]
        cluster: Option<f64>,

        /// The decimals to round to, from 0 to 3
        #[arg(long, value_name = "N", default_value_t = 0)]
        decimals: u8,
    },
}

pub fn run(args: Args) -> Result<()> {
    let (text, input) = match args.action {
        Action::List => (Matrix::names().map(summary).collect::<Result<_>>()?, None),
        Action::Show { matrix } => (load_matrix(&matrix)?.to_string(), Some(matrix)),
        Action::Build { blocks, cluster, decimals } => {
            let options = BlosumOptions { cluster, decimals };
            let blosum = read_blocks(&blocks)?.blosum(options)?;
            let console = Console::new(args.quiet, false);
            blosum.warnings.iter().for_each(|warning| console.warning(warning));
            (blosum.matrix.to_string(), Some(blocks))
        }
    };
    let mut output = create_output(args.output.as_deref(), input)?;
    output.write_all(text.as_bytes())?;
    output.finish()
}

fn summary(name: &str) -> Result<String> {
    let mut options = swathe::Options::default();
    let alphabet = options.matrix.insert(Matrix::named(name)?).guess_alphabet();
    let gaps = options.scoring(alphabet)?.gaps();
    Ok(format!("{name}\t{alphabet}\t{}/{}\n", gaps.open(), gaps.extend()))
}

fn read_blocks(path: &Path) -> Result<Blocks> {
    let mut bytes = Vec::new();
    let mut read =
        |source: &mut dyn Read| source.take(MAX_BLOCKS_BYTES + 1).read_to_end(&mut bytes);
    let (name, outcome) = match path.to_string_lossy() {
        name if name == "-" => ("stdin".into(), read(&mut std::io::stdin())),
        name => (name, File::open(path).and_then(|mut file| read(&mut file))),
    };
    if outcome.map_err(|error| Error::from(error).at(&name))? as u64 > MAX_BLOCKS_BYTES {
        return Err(Error::input("it is over the limit of 1 GiB")
            .at(&name)
            .with_hint("use fewer blocks"));
    }
    Blocks::parse(&name, &bytes)
}
