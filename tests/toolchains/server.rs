//! rust-analyzer, spoken to over its standard streams as an editor does.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

use crate::package::Package;

/// The longest silence. The server builds the macro before it is ready.
const PATIENCE: Duration = Duration::from_secs(600);
/// The protocol's codes for a request that an edit overtook, and that may be sent again.
const OVERTAKEN: [i64; 2] = [-32801, -32802];

pub struct Server {
    process: Child,
    messages: Receiver<Value>,
    /// The URI of the package's `src/lib.rs`.
    file: String,
    /// Numbers both the requests and the versions of the file.
    sent: u64,
}

impl Server {
    /// Opens the package's `src/lib.rs`, and waits until macros can be expanded.
    pub fn start(package: &Package) -> Self {
        let mut command = package.tool("rust-analyzer");
        let mut process = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut output = BufReader::new(process.stdout.take().unwrap());
        let (sender, messages) = mpsc::channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read(&mut output)).try_for_each(|message| sender.send(message))
        });
        let root = format!("file://{}", package.folder.display());
        let file = format!("{root}/src/lib.rs");
        let mut server = Self {
            process,
            messages,
            file,
            sent: 0,
        };
        server.request("initialize", &json!({
            "rootUri": root,
            "capabilities": { "experimental": { "serverStatusNotification": true } },
            "initializationOptions": { "checkOnSave": false, "cachePriming": { "enable": false } },
        }));
        server.send(json!({ "method": "initialized", "params": {} }));
        let status = server.wait_for(|message| message["params"]["quiescent"] == true);
        assert_eq!(status["params"]["health"], "ok", "{status}");
        let document =
            json!({ "uri": server.file, "languageId": "rust", "version": 0, "text": "" });
        server.send(
            json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } }),
        );
        server
    }

    /// The names that are offered at the `$` in `source`, which is ASCII.
    pub fn completions(&mut self, source: &str) -> Vec<String> {
        self.sent += 1;
        self.send(json!({ "method": "textDocument/didChange", "params": {
            "textDocument": { "uri": self.file, "version": self.sent },
            "contentChanges": [{ "text": source.replace('$', "") }],
        }}));
        let before = source.split('$').next().unwrap();
        let (line, last) = before.split('\n').enumerate().last().unwrap();
        let offered = self.request(
            "textDocument/completion",
            &json!({
                "textDocument": { "uri": self.file },
                "position": { "line": line, "character": last.len() },
            }),
        );
        let items = offered["items"].as_array().into_iter().flatten();
        let name =
            |item: &Value| Some(item["label"].as_str()?.split(['(', ' ']).next()?.to_owned());
        items.filter_map(name).collect()
    }

    fn request(&mut self, method: &str, params: &Value) -> Value {
        loop {
            self.sent += 1;
            let id = self.sent;
            self.send(json!({ "id": id, "method": method, "params": params }));
            let mut answer =
                self.wait_for(|message| message["id"] == id && message["method"].is_null());
            match answer["error"]["code"].as_i64() {
                None => return answer["result"].take(),
                Some(code) => assert!(OVERTAKEN.contains(&code), "{answer}"),
            }
        }
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        let text = message.to_string();
        let input = self.process.stdin.as_mut().unwrap();
        write!(input, "Content-Length: {}\r\n\r\n{text}", text.len()).unwrap();
    }

    fn wait_for(&self, is_it: impl Fn(&Value) -> bool) -> Value {
        let next = || {
            self.messages
                .recv_timeout(PATIENCE)
                .expect("the server answers")
        };
        std::iter::repeat_with(next).find(is_it).unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// The next message, unless the server has ended.
fn read(output: &mut impl BufRead) -> Option<Value> {
    let headers = output
        .lines()
        .map_while(Result::ok)
        .take_while(|line| !line.is_empty());
    let lengths = headers.filter_map(|line| line.strip_prefix("Content-Length: ")?.parse().ok());
    let mut body = vec![0; lengths.last()?];
    output.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}
