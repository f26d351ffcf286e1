//! The examples in the manual and in `--help`.
//!
//! In a `console` block, each `$ mcsp …` line is run and its standard output must match the lines
//! after it. A line `...` stands for any lines, `[..]` for any text within a line, and a first
//! line `? 1` gives an exit code other than 0.

use crate::sandbox::{Sandbox, assert_has, files, repository};

/// The README and the pages in `docs/`, by their paths.
fn pages() -> Vec<(String, String)> {
    let docs = files(&repository("docs"))
        .into_keys()
        .map(|name| format!("docs/{name}"));
    let names = docs
        .filter(|name| name.rsplit('.').next() == Some("md"))
        .chain(["README.md".into()]);
    names
        .map(|name| {
            (
                name.clone(),
                std::fs::read_to_string(repository(&name)).unwrap(),
            )
        })
        .collect()
}

/// Each fenced block's info string and content.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    let blocks = page.split("\n```").skip(1).step_by(2);
    blocks.map(|block| block.split_once('\n').unwrap_or((block, "")))
}

fn line_matches(pattern: &str, line: &str) -> bool {
    match pattern.split_once("[..]") {
        None => pattern == line,
        Some((start, rest)) => line.strip_prefix(start).is_some_and(|line| {
            (0..=line.len()).any(|skip| {
                line.get(skip..)
                    .is_some_and(|line| line_matches(rest, line))
            })
        }),
    }
}

fn matches(patterns: &[&str], lines: &[&str]) -> bool {
    match (patterns, lines) {
        (["...", rest @ ..], _) => (0..=lines.len()).any(|skip| matches(rest, &lines[skip..])),
        ([pattern, patterns @ ..], [line, lines @ ..]) => {
            line_matches(pattern, line) && matches(patterns, lines)
        }
        _ => patterns.is_empty() && lines.is_empty(),
    }
}

/// A block whose info string ends in `file=NAME` is written to that file first.
#[test]
fn the_manuals_commands_print_what_it_says() {
    let mut commands = 0;
    for (name, page) in pages() {
        let sandbox = Sandbox::new();
        sandbox.copy("topologies", "topologies");
        sandbox.copy("experiments", "experiments");
        for (info, block) in blocks(&page) {
            if let Some((_, file)) = info.split_once(" file=") {
                sandbox.write(file, format!("{block}\n"));
            }
            if info != "console" {
                continue;
            }
            for example in format!("\n{}", block.replace("\\\n", " "))
                .split("\n$ mcsp ")
                .skip(1)
            {
                let mut expected: Vec<&str> = example.lines().collect();
                let arguments = expected.remove(0);
                let code = expected
                    .first()
                    .and_then(|line| line.strip_prefix("? ")?.parse().ok());
                let out = sandbox.exits(code.unwrap_or(0), arguments).out;
                let lines: Vec<&str> = out.lines().map(str::trim_end).collect();
                let expected = &expected[usize::from(code.is_some())..];
                assert!(matches(expected, &lines), "{name}: mcsp {arguments}\n{out}");
                commands += 1;
            }
        }
    }
    assert!(commands > 10);
}

#[test]
fn the_manuals_links_lead_somewhere() {
    for (name, page) in pages() {
        let targets = page
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.contains("://")) {
            assert!(
                repository(&name).with_file_name("").join(target).exists(),
                "{name}: {target}"
            );
        }
    }
}

#[test]
fn the_config_reference_has_every_key_and_value() {
    fn words(schema: &serde_json::Value, found: &mut Vec<String>) {
        let properties = schema["properties"].as_object();
        found.extend(properties.into_iter().flat_map(|keys| keys.keys().cloned()));
        found.extend(schema["const"].as_str().map(Into::into));
        for inner in schema["oneOf"].as_array().into_iter().flatten() {
            words(inner, found);
        }
    }
    let schema: serde_json::Value = serde_json::from_str(&Sandbox::new().ok("schema").out).unwrap();
    let mut found = Vec::new();
    words(&schema, &mut found);
    schema["definitions"]
        .as_object()
        .unwrap()
        .values()
        .for_each(|each| words(each, &mut found));
    let pages = ["config", "families"].map(|page| repository(&format!("docs/{page}.md")));
    let text = pages
        .map(|path| std::fs::read_to_string(path).unwrap())
        .concat();
    assert!(found.len() > 80);
    found.retain(|word| {
        !["`{}`", "[[{}]]", "`\"{}\"`"]
            .iter()
            .any(|form| text.contains(&form.replace("{}", word)))
    });
    assert!(found.is_empty(), "{found:?}");
}

#[test]
fn every_command_has_an_example_and_completions() {
    let sandbox = Sandbox::new();
    let (help, completions) = (sandbox.ok("--help").out, sandbox.ok("completions bash").out);
    let listed = help.split("Commands:\n").nth(1).unwrap().lines();
    let names = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let names: Vec<&str> = names
        .filter(|name| !name.is_empty())
        .take_while(|name| *name != "help")
        .collect();
    assert!(names.len() > 10);
    for name in names {
        let help = sandbox.ok(&format!("{name} --help")).out;
        assert_has(
            help.split_once("Example").expect(name).1,
            &format!("mcsp {name}"),
        );
        assert_has(&completions, name);
    }
}
