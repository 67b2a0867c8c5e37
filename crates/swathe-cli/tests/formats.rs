//! A Rust program can write every format, and gets the bytes of the command.

use std::path::Path;
use std::process::Command as Process;

use swathe::allvsall::AllVsAll;
use swathe::cluster::Clustering;
use swathe::pcr::Pcr;
use swathe::request::Command;
use swathe::search::Search;
use swathe::{Aligner, Alphabet, Input, Mode, OutputFormat, Result, Scoring};

const OF_MODELS: [&str; 3] = ["tblout", "domtblout", "svg"];

fn from_rust(
    command: Command,
    format: &str,
    alphabet: Alphabet,
    inputs: &[Input],
) -> Result<Vec<u8>> {
    let scoring = match (format, alphabet) {
        ("lcs" | "supersequence", _) => Scoring::lcs(alphabet),
        (_, Alphabet::Dna) => Scoring::dna(),
        _ => Scoring::blosum62(),
    };
    let (format, mut out) = (&OutputFormat::named(format), Vec::new());
    match command {
        Command::Search => Search::new(scoring).write(&inputs[0], &inputs[1..], format, &mut out),
        Command::AllVsAll => {
            AllVsAll::new(scoring, Mode::Global).write(&inputs[0], None, format, &mut out)
        }
        Command::Cluster => {
            let pairs = AllVsAll::new(scoring, Mode::Global).with_min_identity(0.9);
            Clustering::new(pairs).write(inputs, format, &mut out).map(drop)
        }
        Command::Pcr => Pcr::new().write(&inputs[0], &inputs[1..], format, &mut out),
        Command::Align => {
            Aligner::new(scoring, Mode::Global).write(&inputs[0], &inputs[1], format, &mut out)
        }
    }?;
    Ok(out)
}

/// What the command prints, or `None` if it refuses.
fn from_command(command: Command, format: &str, paths: &[&Path]) -> Option<Vec<u8>> {
    let mut process = Process::new(env!("CARGO_BIN_EXE_swathe"));
    process.arg(command.to_string()).args(paths).args(["--format", format]);
    let done = process
        .args((command == Command::Cluster).then_some("--min-identity=0.9"))
        .output()
        .unwrap();
    done.status.success().then_some(done.stdout)
}

#[test]
fn every_format_of_every_command_has_the_same_bytes_from_rust() {
    let folder = tempfile::tempdir().unwrap();
    let [query, target, both] = ["query", "target", "both"].map(|name| folder.path().join(name));
    let dna = ["ACGTTGCATGCCGATAGGCTTAACGATCCA", "ACGTTGCATGCCGATAGCTTAACGATCGA"];
    let protein = ["MKTAYIAKQRQISFVKSHFSRQ", "MKTAWIAKQRQISFVSHFSRQ"];
    for command in [Command::Search, Command::AllVsAll, Command::Align, Command::Cluster] {
        let paths: &[&Path] =
            if command == Command::AllVsAll { &[&both] } else { &[&query, &target] };
        let is_for_models = |name: &&str| command == Command::Search && OF_MODELS.contains(name);
        for format in OutputFormat::names(command).filter(|name| !is_for_models(name)) {
            let is_written =
                [(Alphabet::Dna, dna), (Alphabet::Protein, protein)].map(|(alphabet, pair)| {
                    let records =
                        [format!(">q one\n{}\n", pair[0]), format!(">t two\n{}\n", pair[1])];
                    for (path, text) in
                        [(&query, &records[..1]), (&target, &records[1..]), (&both, &records)]
                    {
                        std::fs::write(path, text.concat()).unwrap();
                    }
                    let inputs =
                        Vec::from_iter(paths.iter().map(|path| Input::open(path).unwrap()));
                    let written = from_rust(command, format, alphabet, &inputs).ok();
                    assert_eq!(
                        written,
                        from_command(command, format, paths),
                        "{command} {format} {alphabet}"
                    );
                    written.is_some_and(|bytes| !bytes.is_empty())
                });
            assert!(is_written.contains(&true), "{command} {format}");
        }
    }
}

#[test]
fn so_has_each_format_for_models() {
    let datasets = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../datasets");
    let [models, proteins] = ["families.hmm", "proteins.fa"].map(|name| datasets.join(name));
    let inputs = [Input::open_profiles(&models).unwrap(), Input::open(&proteins).unwrap()];
    for format in OF_MODELS {
        let written = from_rust(Command::Search, format, Alphabet::Protein, &inputs).unwrap();
        assert!(String::from_utf8_lossy(&written).contains("EF_hand"));
        let arguments = ["--profile".as_ref(), models.as_path(), &proteins];
        assert_eq!(Some(written), from_command(Command::Search, format, &arguments), "{format}");
    }
}

#[test]
fn so_has_each_format_for_products() {
    let case = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/cases/primers/primer-pairs");
    let paths = ["primers.csv", "t.fa"].map(|name| case.join(name));
    let inputs = paths.each_ref().map(|path| Input::open(path).unwrap());
    for format in OutputFormat::names(Command::Pcr) {
        let written = from_rust(Command::Pcr, format, Alphabet::Dna, &inputs).unwrap();
        assert!(String::from_utf8_lossy(&written).contains("assay2"));
        assert_eq!(
            Some(written),
            from_command(Command::Pcr, format, &[&paths[0], &paths[1]]),
            "{format}"
        );
    }
}
