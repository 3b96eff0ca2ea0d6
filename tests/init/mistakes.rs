//! A mistake in the shorthand is underlined, with its fix, and nothing is written.

use crate::Spec;

/// The text above each run of carets.
fn underlined(report: &str) -> Vec<String> {
    let lines: Vec<_> = report.lines().collect();
    let marked = lines.windows(2).filter(|pair| pair[1].contains('^'));
    let text = |pair: &[&str]| {
        let columns = pair[0].chars().zip(pair[1].chars());
        columns
            .filter(|(_, mark)| *mark == '^')
            .map(|(letter, _)| letter)
            .collect()
    };
    marked.map(text).collect()
}

#[test]
fn each_mistake_is_pointed_at() {
    let cases: &[(&[&str], &str, &str)] = &[
        (&["Kite span:flaot"], "flaot", "a type is string"),
        (&["Kite span:int"], "int", "did you mean `integer`?"),
        (
            &["Owner", "Kite owner:Onwer"],
            "Onwer",
            "did you mean `Owner`?",
        ),
        (&["Kite tags:[Tag]"], "Tag", "add it as one more argument"),
        (&["Kite label"], "label", "write `label:string`"),
        (&["Kite label!:string"], "label!", "follow the type"),
        (&["Kite größe:number"], "größe", "ASCII"),
        (&["Kite label:string!!"], "!!", "repeated"),
        (&["kite label:string"], "kite", "write `Kite`"),
        (
            &["Kite", "label:string"],
            "label:string",
            "one quoted argument",
        ),
        (&["Kite kind:enum(a,b"], "enum(a,b", "write `enum(a,b)`"),
        (&["Kite kind:enum(a,,b)"], "a,,b", "empty"),
        (&["Kite kind:enum(ab,ab)"], "ab", "twice"),
        (&["Kite names:[string]"], "string", "only a resource"),
        (&["Kite pals:[Kite]?"], "?", "cannot be null"),
        (&["Kite pals:[Kite.foe]"], "foe", "points back"),
        (&["Kite id:string"], "id", "every resource has `id`"),
        (
            &["Kite wingSpan:number wing_span:number"],
            "wing_span",
            "already has",
        ),
        (
            &["--profile", "result", "Run result:string"],
            "result",
            "look like an envelope",
        ),
        (&["Kite", "Kite a:string"], "Kite", "twice"),
        (
            &["Hen egg:Egg!", "Egg hen:Hen!"],
            "egg",
            "could never be created",
        ),
    ];
    for (shorthand, word, advice) in cases {
        let spec = Spec::named("api.yaml");
        let run = spec.init(shorthand).expect(2).says(advice);
        assert_eq!(underlined(&run.stderr), [*word], "{run}");
        assert!(!spec.path().exists());
    }
}

#[test]
fn all_mistakes_are_reported_at_once() {
    let run = Spec::named("api.yaml")
        .init(&["Kite a:txt b", "Tag c:Nope"])
        .expect(2);
    assert_eq!(underlined(&run.stderr), ["txt", "b", "Nope"]);
}

#[test]
fn an_empty_argument_is_refused() {
    Spec::named("api.yaml")
        .init(&[""])
        .expect(2)
        .says("starts with its name");
}
