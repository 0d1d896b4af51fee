//! Reads a command as rustc prints it: `LC_ALL="C" "cc" "-m64" "main.o" "-o" "main"`.
//!
//! That is the `Debug` format of [`Command`]. It may begin with a working directory: `cd "/vm" && `.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::Command;
use std::str::Chars;

#[derive(Debug, Default, PartialEq, serde::Deserialize, serde::Serialize)]
pub(crate) struct CommandLine {
    pub folder: Option<PathBuf>,
    variables: Vec<(String, String)>,
    program: String,
    pub arguments: Vec<OsString>,
}

impl CommandLine {
    pub fn parse(text: &str) -> Option<Self> {
        let mut line = Self::default();
        let mut rest = text;
        while let Some((before, quoted)) = rest.split_once('"') {
            let mut chars = quoted.chars();
            let word = unquote(&mut chars)?;
            rest = chars.as_str();
            // What stands before the name of a variable, such as `env -u NAME`, is left out.
            let name = before.rsplit(' ').next()?.strip_suffix('=');
            match name {
                Some(name) => line.variables.push((name.into(), word)),
                None if before == "cd " => line.folder = Some(word.into()),
                None if line.program.is_empty() => line.program = word,
                None => line.arguments.push(word.into()),
            }
        }
        (!line.program.is_empty()).then_some(line)
    }

    /// Removes `flag` and the argument after it, and gives that argument.
    pub fn take_value(&mut self, flag: &str) -> Option<OsString> {
        let at = self.arguments.windows(2).position(|pair| pair[0] == flag)?;
        self.arguments.drain(at..at + 2).nth(1)
    }

    pub fn to_command(&self) -> Command {
        let mut command = Command::new(&self.program);
        if let Some(folder) = &self.folder {
            command.current_dir(folder);
        }
        command.envs(self.variables.iter().cloned());
        command.args(&self.arguments);
        command
    }
}

/// Reads up to the closing quote, and undoes the escapes of `Debug`.
fn unquote(chars: &mut Chars) -> Option<String> {
    let mut bytes = Vec::new();
    loop {
        let char = match chars.next()? {
            '"' => return String::from_utf8(bytes).ok(),
            '\\' => match chars.next()? {
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                'x' => {
                    let digits: String = chars.take(2).collect();
                    bytes.push(u8::from_str_radix(&digits, 16).ok()?);
                    continue;
                }
                'u' => {
                    let digits: String = chars.skip(1).take_while(|&char| char != '}').collect();
                    char::from_u32(u32::from_str_radix(&digits, 16).ok()?)?
                }
                other => other,
            },
            other => other,
        };
        bytes.extend(char.encode_utf8(&mut [0; 4]).bytes());
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn reads_what_debug_prints() {
        let odd = "a \"b\" 'c' \\ é \u{301}\t$HOME=";
        let mut command = Command::new("cc");
        command.current_dir(odd).env_remove("GONE").env("KEY", odd);
        command.args([odd, "-o", "out", ""]);
        let mut line = CommandLine::parse(&format!("{command:?}\n")).unwrap();
        assert_eq!(line.take_value("-o").unwrap(), "out");
        let expected = CommandLine {
            folder: Some(odd.into()),
            variables: vec![("KEY".into(), odd.into())],
            program: "cc".into(),
            arguments: vec![odd.into(), "".into()],
        };
        assert_eq!(line, expected);
    }
}
