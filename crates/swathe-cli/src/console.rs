//! Everything that goes to standard error: errors, warnings, notes and the progress bar.

use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::sync::OnceLock;
use std::time::Duration;

use anstyle::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use swathe::report::{Output, Printable};
use swathe::{Error, Observer, Progress, Result};

/// The bar counts in these parts of the whole job.
const STEPS: u64 = 10_000;
/// A job that ends sooner never shows a bar.
const PATIENCE: Duration = Duration::from_millis(300);

/// The file that takes the messages in place of standard error.
static LOG: OnceLock<File> = OnceLock::new();

/// How much is said besides errors.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verbosity {
    Quiet,
    Normal,
    Verbose,
}

pub struct Console {
    verbosity: Verbosity,
    bar: ProgressBar,
}

impl Console {
    /// The bar is drawn only if standard error is a terminal.
    pub fn new(is_quiet: bool, is_verbose: bool) -> Self {
        let usual = if is_verbose { Verbosity::Verbose } else { Verbosity::Normal };
        let verbosity = if is_quiet { Verbosity::Quiet } else { usual };
        let target = match verbosity {
            Verbosity::Quiet => ProgressDrawTarget::hidden(),
            _ => ProgressDrawTarget::stderr_with_hz(5),
        };
        let bar = ProgressBar::with_draw_target(None, target).with_finish(ProgressFinish::AndClear);
        let style = ProgressStyle::with_template("{spinner} {elapsed}  {msg}");
        Self { verbosity, bar: bar.with_style(style.expect("the template is valid")) }
    }

    /// Finishes the output, and then shows the warnings about it.
    pub fn finish(&self, output: Output, warnings: &[String]) -> Result<()> {
        self.suspend(|| output.finish())?;
        warnings.iter().for_each(|warning| self.warning(warning));
        Ok(())
    }

    /// Says what a job came to.
    pub fn summary(&self, message: &str) {
        self.say(Verbosity::Normal, "done", AnsiColor::Green, message);
    }

    /// Takes the bar off the terminal while `print` writes to it.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        if self.bar.is_hidden() || self.bar.elapsed() < PATIENCE {
            print()
        } else {
            self.bar.suspend(print)
        }
    }

    fn say(&self, least: Verbosity, label: &str, colour: AnsiColor, message: &str) {
        if self.verbosity >= least {
            self.suspend(|| print_labelled(label, colour, message));
        }
    }
}

impl Observer for Console {
    fn warning(&self, message: &str) {
        self.say(Verbosity::Normal, "warning", AnsiColor::Yellow, message);
    }

    fn note(&self, message: &str) {
        self.say(Verbosity::Verbose, "note", AnsiColor::Cyan, message);
    }

    fn progress(&self, progress: Progress) {
        if self.bar.is_hidden() || self.bar.elapsed() < PATIENCE {
            return;
        }
        if let Some(fraction) = progress.fraction {
            if self.bar.length().is_none() {
                let style =
                    ProgressStyle::with_template("{wide_bar} {percent:>3}%  {msg}  {eta} left");
                self.bar.set_style(style.expect("the template is valid"));
                self.bar.set_length(STEPS);
            }
            self.bar.set_position((fraction * STEPS as f64) as u64);
        }
        let gcups = progress.cells as f64 / 1e9 / self.bar.elapsed().as_secs_f64();
        let round = progress.round.map(|round| format!("round {round}  ")).unwrap_or_default();
        self.bar.set_message(format!("{round}{gcups:.1} GCUPS"));
    }
}

/// Appends all further messages to a file. One that cannot be opened is no reason to stop.
pub fn log_to(path: &Path) {
    match File::options().append(true).create(true).open(path) {
        Ok(file) => drop(LOG.set(file)),
        Err(error) => {
            let message = format!("{}: {error}; messages go to standard error", path.display());
            print_labelled("warning", AnsiColor::Yellow, &message);
        }
    }
}

pub fn print_error(error: &Error) {
    print_labelled("error", AnsiColor::Red, error.message());
    error.hint().into_iter().for_each(|hint| print_labelled("  hint", AnsiColor::Cyan, hint));
}

fn print_labelled(label: &str, colour: AnsiColor, message: &str) {
    let log =
        |mut file: &File| file.write_all(format!("{label}: {}\n", Printable(message)).as_bytes());
    if LOG.get().is_some_and(|file| log(file).is_ok()) {
        return;
    }
    let style = Style::new().bold().fg_color(Some(colour.into()));
    // With standard error closed there is nobody left to tell.
    let _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {}", Printable(message));
}
