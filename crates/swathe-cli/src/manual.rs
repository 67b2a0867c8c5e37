//! `swathe completions` and `swathe man`, from the same definitions as `--help`.

use std::io::Write;

use clap::Command;
use clap_complete::Shell;
use swathe::{Error, Result};

pub fn completions(mut cli: Command, shell: Shell) -> Result<()> {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut cli, "swathe", &mut script);
    Ok(std::io::stdout().write_all(&script)?)
}

pub fn page(cli: Command, name: Option<&str>) -> Result<()> {
    let mut cli = cli.disable_help_subcommand(true);
    cli.build();
    let command = match name {
        None => &cli,
        Some(name) => cli.find_subcommand(name).ok_or_else(|| {
            Error::usage(format!("there is no command {name:?}"))
                .with_hint("`swathe --help` lists them")
        })?,
    };
    Ok(clap_mangen::Man::new(command.clone()).render(&mut std::io::stdout().lock())?)
}
