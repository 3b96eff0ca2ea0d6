//! Pairs each to-many with the member that points back, so that the document leaves no choice.

use heck::ToSnakeCase;

use super::design::{Design, Kind, Member};
use super::mistake::{Mistake, Word};

/// Names that point at each other though they share no letters.
const OPPOSITES: [[&str; 2]; 3] = [
    ["parent", "child"],
    ["manager", "report"],
    ["boss", "report"],
];

/// How many letters two words must start with to count as one: `sent` and `sender`.
const STEM: usize = 3;

/// A member, as the index of its resource and its index there.
type End = (usize, usize);

struct Pairing<'a> {
    design: &'a Design,
    pairs: Vec<[End; 2]>,
}

pub fn pair(design: &mut Design) -> Vec<Mistake> {
    let mut pairing = Pairing {
        design,
        pairs: Vec::new(),
    };
    let to_manys: Vec<End> = (0..design.resources.len())
        .flat_map(|resource| pairing.ends(resource))
        .filter(|&end| pairing.is_to_many(end))
        .collect();
    let mistakes = to_manys
        .iter()
        .filter_map(|&end| pairing.follow_name(end).err());
    let mistakes = mistakes.collect();
    // Each round settles what it can tell for certain, which narrows the choice of the next.
    let rounds: [fn(&Pairing<'_>, End, End) -> bool; 3] = [
        |pairing, end, other| {
            pairing.is_obvious(end) && pairing.pointing_back(end).contains(&other)
        },
        |pairing, end, other| pairing.share_a_word(end, other),
        |pairing, end, other| {
            pairing.is_named_after_target(end) && pairing.is_named_after_target(other)
        },
    ];
    for fits in rounds {
        for &end in &to_manys {
            pairing.take_only(end, fits);
        }
    }
    let settled: Vec<_> = (to_manys.into_iter())
        .map(|end| {
            (
                end,
                pairing.partner(end),
                !pairing.is_obvious(end),
                pairing.note(end),
            )
        })
        .collect();
    for ((resource, member), partner, stated, note) in settled {
        if let Kind::ToMany(_, inverse) = &mut design.resources[resource].members[member].kind {
            (inverse.member, inverse.stated) = (partner.map(|(_, member)| member), stated);
        }
        design.notes.extend(note);
    }
    mistakes
}

impl Pairing<'_> {
    fn member(&self, (resource, member): End) -> &Member {
        &self.design.resources[resource].members[member]
    }

    fn label(&self, end: End) -> String {
        format!("{}.{}", self.design.name_of(end.0), self.member(end).name)
    }

    /// A resource of the existing document has none, as it cannot point at a new one.
    fn ends(&self, resource: usize) -> impl Iterator<Item = End> + use<> {
        let count = self
            .design
            .resources
            .get(resource)
            .map_or(0, |it| it.members.len());
        (0..count).map(move |member| (resource, member))
    }

    fn is_to_many(&self, end: End) -> bool {
        matches!(self.member(end).kind, Kind::ToMany(..))
    }

    fn named_inverse(&self, end: End) -> Option<&Word> {
        match &self.member(end).kind {
            Kind::ToMany(_, inverse) => inverse.named.as_ref(),
            _ => None,
        }
    }

    /// The members that it could pair with. Two to-ones never do.
    fn pointing_back(&self, end: End) -> Vec<End> {
        let ends = self
            .member(end)
            .target()
            .into_iter()
            .flat_map(|target| self.ends(target));
        ends.filter(|&other| other != end && self.member(other).target() == Some(end.0))
            .filter(|&other| self.is_to_many(end) || self.is_to_many(other))
            .collect()
    }

    /// Whether the structure alone tells its inverse, or that it has none.
    fn is_obvious(&self, end: End) -> bool {
        match self.pointing_back(end)[..] {
            [] => true,
            [only] => self.pointing_back(only) == [end],
            _ => false,
        }
    }

    fn partner(&self, end: End) -> Option<End> {
        let pair = self.pairs.iter().find(|pair| pair.contains(&end))?;
        pair.iter().copied().find(|&other| other != end)
    }

    fn follow_name(&mut self, end: End) -> Result<(), Mistake> {
        let Some(named) = self.named_inverse(end) else {
            return Ok(());
        };
        let candidates = self.pointing_back(end);
        let found = candidates
            .iter()
            .find(|&&it| self.member(it).written.text == named.text);
        let Some(&other) = found else {
            let names: Vec<_> = candidates
                .iter()
                .map(|&it| format!("`{}`", self.member(it).written))
                .collect();
            let help = match names.is_empty() {
                true => "nothing does, so name only the resource".to_owned(),
                false => format!("choose among {}", names.join(", ")),
            };
            let owner = self.design.name_of(end.0);
            return Err(named.mistake(
                format!("no member `{named}` points back at `{owner}`"),
                help,
            ));
        };
        match (self.partner(end), self.partner(other)) {
            (None, None) => self.pairs.push([end, other]),
            (Some(partner), _) if partner == other => {}
            (Some(taken), _) | (_, Some(taken)) => {
                let message = format!("this contradicts the inverse of `{}`", self.label(taken));
                return Err(named.mistake(message, "a member is the inverse of one other at most"));
            }
        }
        Ok(())
    }

    /// Pairs a free to-many with the one free member that fits, if that fits no other.
    fn take_only(&mut self, end: End, fits: fn(&Pairing<'_>, End, End) -> bool) {
        let fitting = |end: End| {
            let mut others = self.pointing_back(end);
            others.retain(|&other| self.partner(other).is_none() && fits(self, end, other));
            others
        };
        if let [only] = fitting(end)[..]
            && fitting(only) == [end]
        {
            self.pairs.push([end, only]);
        }
    }

    fn share_a_word(&self, end: End, other: End) -> bool {
        let (ours, theirs) = (self.own_words(end), self.own_words(other));
        let are_opposites = |one: &str, two: &str| {
            OPPOSITES
                .iter()
                .any(|[this, that]| one.starts_with(this) && two.starts_with(that))
        };
        let go_together = |one: &str, two: &str| {
            one.get(..STEM).is_some_and(|stem| two.starts_with(stem))
                || are_opposites(one, two)
                || are_opposites(two, one)
        };
        ours.iter()
            .any(|one| theirs.iter().any(|two| go_together(one, two)))
    }

    fn is_named_after_target(&self, end: End) -> bool {
        self.own_words(end).is_empty()
    }

    /// The words of a member's name that are not those of its target's.
    fn own_words(&self, end: End) -> Vec<String> {
        let member = self.member(end);
        let target = member.target().and_then(|it| self.design.resources.get(it));
        let nouns = target
            .map(|it| format!("{} {}", it.words(1), it.words(2)))
            .unwrap_or_default();
        let name = member.name.to_snake_case();
        let words = name
            .split('_')
            .filter(|word| nouns.split(' ').all(|noun| noun != *word));
        words.map(str::to_owned).collect()
    }

    /// Tells of a choice that neither the shorthand nor plain names made.
    fn note(&self, end: End) -> Option<String> {
        let target = self.member(end).target()?;
        let partner = self.partner(end);
        let was_named = [Some(end), partner]
            .into_iter()
            .flatten()
            .any(|it| self.named_inverse(it).is_some());
        if was_named || (self.is_obvious(end) && (partner.is_none() || target != end.0)) {
            return None;
        }
        let outcome = match partner {
            Some(partner) => format!("is the inverse of `{}`", self.label(partner)),
            None => "is the inverse of nothing".to_owned(),
        };
        let (label, target) = (self.label(end), self.design.name_of(target));
        Some(format!(
            "`{label}` {outcome}; to choose, write `[{target}.member]`, or set its `x-eads-inverse`"
        ))
    }
}
