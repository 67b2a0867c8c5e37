//! The `swathe` command: parse, call, print. It is a library only so that the Python package can
//! install the same command.

#![deny(unsafe_code)]

mod align;
mod allvsall;
mod bench;
mod blast;
mod cluster;
mod console;
mod flags;
mod manual;
mod matrix;
mod merge;
mod pcr;
mod search;
mod signals;

use std::ffi::OsString;
use std::io::ErrorKind::BrokenPipe;

use clap::{CommandFactory, Parser, Subcommand};
use swathe::{Error, ErrorKind};

use blast::{Failure, Program};

/// Exact sequence search and alignment, faster than BLASTP, from the files you already have.
#[derive(Parser)]
#[command(name = "swathe", bin_name = "swathe", version, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Search(Box<search::Args>),
    Align(Box<align::Args>),
    Allvsall(Box<allvsall::Args>),
    Cluster(Box<cluster::Args>),
    Pcr(Box<pcr::Args>),
    Merge(merge::Args),
    /// Search proteins with proteins, by the flags of BLAST+
    Blastp(blast::Args),
    /// Search DNA with DNA, by the flags of BLAST+
    Blastn(blast::Args),
    /// Search proteins with translated DNA, by the flags of BLAST+
    Blastx(blast::Args),
    /// Search translated DNA with proteins, by the flags of BLAST+
    Tblastn(blast::Args),
    Matrix(matrix::Args),
    Bench(bench::Args),
    /// Print a shell's completion script
    ///
    /// For bash: swathe completions bash > ~/.local/share/bash-completion/completions/swathe
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print a manual page
    ///
    /// To read it: swathe man search | man -l -
    Man {
        /// The command to describe [default: swathe itself]
        command: Option<String>,
    },
}

/// Runs the command, whose name is the first argument, and gives its exit status.
#[doc(hidden)]
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let cli = match Cli::try_parse_from(blast::with_command_of_link(arguments)) {
        Ok(cli) => cli,
        Err(message) => {
            // Help that meets a closed pipe is no failure, and an error has nowhere else to go.
            let _ = message.print();
            return if message.use_stderr() { 2 } else { 0 };
        }
    };
    swathe::map_files();
    keep_freed_memory();
    let outcome = match cli.command {
        Command::Search(args) => search::run(*args),
        Command::Align(args) => align::run(*args),
        Command::Allvsall(args) => allvsall::run(*args),
        Command::Cluster(args) => cluster::run(*args),
        Command::Pcr(args) => pcr::run(*args),
        Command::Merge(args) => merge::run(args),
        Command::Blastp(args) => return run_blast(Program::Blastp, args),
        Command::Blastn(args) => return run_blast(Program::Blastn, args),
        Command::Blastx(args) => return run_blast(Program::Blastx, args),
        Command::Tblastn(args) => return run_blast(Program::Tblastn, args),
        Command::Matrix(args) => matrix::run(args),
        Command::Bench(args) => bench::run(args),
        Command::Completions { shell } => manual::completions(Cli::command(), shell),
        Command::Man { command } => manual::page(Cli::command(), command.as_deref()),
    };
    let Err(error) = outcome else { return 0 };
    fail(&error, if error.kind() == ErrorKind::Usage { 2 } else { 1 })
}

/// These commands have BLAST's statuses.
fn run_blast(program: Program, args: blast::Args) -> u8 {
    let Err(Failure { error, status }) = blast::run(program, args) else { return 0 };
    fail(&error, status)
}

/// A reader that has closed the pipe has all that it wants.
fn fail(error: &Error, status: u8) -> u8 {
    if error.kind() == ErrorKind::Io(BrokenPipe) {
        return 0;
    }
    console::print_error(error);
    status
}

/// Each block of a database needs the memory that the last one freed, and fresh pages would cost a tenth
/// of a search with one query. These are the highest thresholds that glibc would choose by itself.
#[allow(unsafe_code)]
fn keep_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: both settings only decide when memory goes back to the system.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 32 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 64 << 20);
    }
}
