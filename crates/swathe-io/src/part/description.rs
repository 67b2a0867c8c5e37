//! The two lines of JSON in which a part describes itself.

use serde_json::{Map, Value, json};
use swathe_core::scoring::Substitution;
use swathe_core::{Alphabet, Result};

use super::{Settings, Shard, Version, damaged};
use crate::write::{Command, RunInfo};

/// What is known of a part before its shard starts.
#[derive(Clone, Debug)]
pub struct Head {
    /// The version of the format, which the first line gives.
    pub version: Version,
    /// Which share of the job it holds.
    pub shard: Shard,
    /// All that decides the output. It is equal among the parts of a job.
    pub settings: Settings,
    /// These two are paths, which are only printed, and may differ from node to node.
    matrix_name: String,
    databases: Vec<String>,
}

impl Head {
    /// A head with the settings that every command has.
    pub fn new(shard: Shard, info: &RunInfo) -> Self {
        let mut settings = Settings::default();
        settings.set("swathe", env!("CARGO_PKG_VERSION"));
        settings.set("command", info.command);
        settings.set_scoring(&info.scoring);
        settings.set_mode(info.mode);
        settings.set("query_alphabet", info.query_alphabet);
        settings.set("target_alphabet", info.target_alphabet);
        settings.set("count_end_gaps", info.count_end_gaps);
        settings.set_if_given("circular", info.is_circular.then_some(true));
        let matrix_name = match &info.scoring.recipe().substitution {
            Substitution::Matrix(matrix) => matrix.name().into(),
            Substitution::Uniform { .. } => String::new(),
        };
        let databases = info.databases.clone();
        Self { version: Version::Alone, shard, settings, matrix_name, databases }
    }

    /// What the head was made from, without colour.
    pub fn info(&self) -> Result<RunInfo> {
        let settings = &self.settings;
        let scoring = settings.scoring(&self.matrix_name)?;
        let mut info = RunInfo::new(settings.get::<Command>("command")?, scoring, settings.mode()?);
        info.query_alphabet = settings.get::<Alphabet>("query_alphabet")?;
        info.target_alphabet = settings.get::<Alphabet>("target_alphabet")?;
        info.count_end_gaps = settings.get("count_end_gaps")?;
        info.is_circular = settings.get_if_given("circular")?.unwrap_or(false);
        info.has_models = self.version == Version::Domains;
        info.blast.max_evalue = settings.get_if_given("evalue")?.unwrap_or(f64::INFINITY);
        info.databases = self.databases.clone();
        Ok(info)
    }

    pub(super) fn to_json(&self) -> Value {
        let settings: Map<_, _> =
            self.settings.0.iter().map(|(key, value)| (key.clone(), json!(value))).collect();
        json!({
            "shard": self.shard.to_string(),
            "settings": settings,
            "matrix_name": self.matrix_name,
            "databases": self.databases,
        })
    }

    pub(super) fn from_json(version: Version, line: &[u8]) -> Result<Self> {
        let read = |head: Value| {
            let settings = head["settings"].as_object()?.iter();
            let settings = settings.map(|(key, value)| Some((key.clone(), value.as_str()?.into())));
            Some(Self {
                version,
                shard: head["shard"].as_str()?.parse().ok()?,
                settings: Settings(settings.collect::<Option<_>>()?),
                matrix_name: head["matrix_name"].as_str()?.into(),
                databases: strings(&head["databases"])?,
            })
        };
        serde_json::from_slice(line)
            .ok()
            .and_then(read)
            .ok_or_else(|| damaged("its head is unreadable"))
    }
}

/// What is known of a part once its shard has ended.
#[derive(Clone, Debug, Default)]
pub struct Tail {
    /// The fingerprint of each input, in the order of the command line.
    pub inputs: Vec<String>,
    /// How the work was divided. The shares fit together only if every shard did it the same way.
    pub division: String,
    /// The queries of the whole job.
    pub queries: u64,
    /// The letters of the targets that the shard read.
    pub letters: u64,
    /// The targets that the shard read.
    pub records: u64,
}

impl Tail {
    pub(super) fn to_json(&self) -> Value {
        json!({
            "inputs": self.inputs,
            "division": self.division,
            "queries": self.queries,
            "letters": self.letters,
            "records": self.records,
        })
    }

    pub(super) fn from_json(line: &[u8]) -> Result<Self> {
        let read = |tail: Value| {
            Some(Self {
                inputs: strings(&tail["inputs"])?,
                division: tail["division"].as_str()?.into(),
                queries: tail["queries"].as_u64()?,
                letters: tail["letters"].as_u64()?,
                records: tail["records"].as_u64()?,
            })
        };
        serde_json::from_slice(line)
            .ok()
            .and_then(read)
            .ok_or_else(|| damaged("its tail is unreadable"))
    }
}

fn strings(list: &Value) -> Option<Vec<String>> {
    list.as_array()?.iter().map(|item| Some(item.as_str()?.into())).collect()
}
