//! Parsing and printing of settings that are one of a few words.

use crate::{Error, Result};

/// A setting whose values have names, which the command line and Python share.
pub trait Named: Copy + PartialEq + 'static {
    /// What the setting is called in messages.
    const SETTING: &'static str;
    /// Every value with its name.
    const NAMES: &'static [(&'static str, Self)];

    /// The value of that name, in either case.
    fn from_name(name: &str) -> Result<Self> {
        let found = Self::NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        found.map(|&(_, value)| value).ok_or_else(|| {
            let names: Vec<_> = Self::NAMES.iter().map(|(name, _)| *name).collect();
            Error::usage(format!("unknown {} {name:?}", Self::SETTING))
                .with_hint(format!("choose one of {}", names.join(", ")))
        })
    }

    /// The name of this value, if it has one.
    fn name(self) -> Option<&'static str> {
        Self::NAMES.iter().find(|(_, value)| *value == self).map(|(name, _)| *name)
    }
}

/// Implements [`Named`], `FromStr` and `Display` for an enum from a list of its names.
#[macro_export]
macro_rules! named {
    ($type:ty, $setting:literal, { $($name:literal => $variant:ident),+ $(,)? }) => {
        impl $crate::names::Named for $type {
            const SETTING: &'static str = $setting;
            const NAMES: &'static [(&'static str, Self)] = &[$(($name, Self::$variant)),+];
        }

        impl std::str::FromStr for $type {
            type Err = $crate::Error;

            fn from_str(name: &str) -> $crate::Result<Self> {
                $crate::names::Named::from_name(name)
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(match self { $(Self::$variant => $name),+ })
            }
        }
    };
}
