//! The row source: each table as one caller sees it. Every statement of the store starts here.
//!
//! A row that the caller may not read is in no table that this gives, and a member that the caller
//! may not read is `NULL`. Only [`Source::raw`] goes past the rules.

use std::cell::Cell;
use std::ptr;
use std::sync::Arc;

use super::Transaction;
use super::rules::{Assumptions, Extent, Judge};
use super::statement::{Argument, Expr, Query, Select, Statement};
use crate::database::sql::{Alias, Join, Ordering};
use crate::database::{Dialect, Survey};
use crate::mapping::{Existing, Table, managed};
use crate::query::path::{Part, Path};
use crate::resource::{Field, FieldKind, Form, Link, Member, Resource, ToMany, ToOne};

/// Makes the statements of one plan or one write.
pub(crate) struct Source<'c> {
    pub dialect: Dialect,
    survey: Option<Arc<Survey>>,
    /// `None` where no rule applies.
    judge: Option<Judge<'c>>,
    aliases: Cell<usize>,
    /// Whether a rule has kept anything from the caller so far.
    is_ruled: Cell<bool>,
}

/// One row of a resource within a statement.
#[derive(Clone, Copy)]
pub(crate) struct At {
    pub resource: &'static Resource,
    pub alias: Alias,
}

/// The to-ones that lead from a row to a nested one.
pub(super) type Via<'v> = &'v [(&'static Field, &'static ToOne)];

/// A `SELECT` of one resource, which gains a join for each to-one that is followed.
#[derive(Clone)]
pub(crate) struct Rows<'s> {
    source: &'s Source<'s>,
    pub root: At,
    pub select: Select,
    followed: Vec<(Alias, &'static ToOne, At)>,
}

impl<'c> Source<'c> {
    pub fn of(cx: &'c mut dyn Transaction) -> Self {
        let dialect = cx.session().dialect();
        let survey = cx.session().database().survey().cloned();
        let setting = (*cx).setting();
        Self {
            survey,
            judge: (setting.is_restricted()).then(|| Judge::new(setting.caller())),
            ..Self::unrestricted(dialect)
        }
    }

    /// For the operator, who sees everything.
    pub fn unrestricted(dialect: Dialect) -> Self {
        Self {
            dialect,
            survey: None,
            judge: None,
            aliases: Cell::new(0),
            is_ruled: Cell::new(false),
        }
    }

    pub fn print(&self, statement: impl Into<Statement>) -> Query {
        self.dialect.print(&statement.into())
    }

    /// What the statements so far take for granted of the caller.
    pub(super) fn into_assumptions(self) -> Assumptions {
        self.judge.map(Judge::into_assumptions).unwrap_or_default()
    }

    /// The rows that the caller may read.
    pub fn rows(&self, resource: &'static Resource, extent: Extent) -> Rows<'_> {
        let mut rows = self.raw(resource);
        rows.require(self.readable(rows.root, extent));
        // A view or SQLite may have a row with `NULL` in its key or its address, and so without a URL.
        // Where the test is needless, it would still keep a count from being read in an index alone.
        if !resource.mapping.managed {
            let is_never_null = |name| {
                (self.survey.as_ref()).is_some_and(|it| it.is_never_null(resource.location(), name))
            };
            let address = (resource.address.attribute).and_then(|it| resource.column_of(it));
            let unsure =
                (resource.key().into_iter().chain(address)).filter(|it| !is_never_null(it));
            rows.require(Expr::all(unsure.map(|it| rows.root.column(it).set())));
        }
        rows
    }

    /// Every row, for the rules themselves and for what keeps the data whole.
    pub(super) fn raw(&self, resource: &'static Resource) -> Rows<'_> {
        let root = self.at(resource);
        Rows {
            source: self,
            root,
            select: Select::from(resource.location(), root.alias),
            followed: Vec::new(),
        }
    }

    /// The links of a to-many that the caller sees, and the columns that hold each one's owner.
    pub(super) fn links(&self, to_many: &ToMany) -> (Select, Vec<Expr>) {
        if matches!(to_many.link, Link::JoinTable { .. }) && self.sees_all(to_many.target) {
            let (select, owner, _) = self.pairs(to_many);
            return (select, owner);
        }
        let mut rows = self.rows(to_many.target, Extent::Few);
        let owner = rows.members_of(to_many);
        (rows.select, owner)
    }

    /// Every link of a to-many, with the columns of its owner and of its member.
    pub fn pairs(&self, to_many: &ToMany) -> (Select, Vec<Expr>, Vec<Expr>) {
        let (pairs, alias) = (to_many.pairs(), self.alias());
        let select = Select::from(pairs.table, alias);
        let typed = |all: &'static [Existing]| {
            Vec::from_iter(all.iter().map(|it| Expr::Existing(alias, it)))
        };
        let [owner, member] = match to_many.link {
            Link::Through { owner, member, .. } => [owner, member].map(typed),
            Link::JoinTable { .. } => [pairs.owner, pairs.member].map(|names| {
                Vec::from_iter(names.into_iter().map(|name| Expr::Column(alias, name)))
            }),
            Link::ForeignKey(_) => {
                let row = At {
                    resource: to_many.target,
                    alias,
                };
                [pairs.owner, pairs.member].map(|names| row.columns(names))
            }
        };
        (select, owner, member)
    }

    /// Counts a whole collection without reading it, where the migrations' triggers keep its total.
    pub(super) fn running_total(&self, resource: &'static Resource) -> Option<Select> {
        let alias = self.alias();
        let table = Table {
            schema: None,
            name: managed::TOTALS,
        };
        let name = Expr::Parameter(Argument::Constant(resource.table.into()));
        let total = Expr::Sum(Expr::Column(alias, "total").into());
        (resource.mapping.managed && self.sees_all(resource)).then(|| Select {
            columns: vec![Expr::AsInteger(total.into())],
            filter: vec![Expr::Column(alias, "name").equals(name)],
            ..Select::from(table, alias)
        })
    }

    /// Gives the plan of a query as JSON. Its guesses rest on all rows, so there is none
    /// for a caller who may not see some.
    pub(super) fn estimate(&self, select: Select) -> Option<Query> {
        let explain = self.dialect.explain().filter(|_| !self.is_ruled.get())?;
        let mut query = self.print(select);
        query.sql.insert_str(0, explain);
        Some(query)
    }

    /// Where a rule holds of a row.
    pub(super) fn allows(&self, rule: Option<&'static str>, row: At, extent: Extent) -> Expr {
        match (&self.judge, rule) {
            (Some(judge), Some(rule)) => {
                let condition = judge.condition(self, rule, row, extent);
                self.is_ruled.update(|it| it || condition != Expr::TRUE);
                condition
            }
            _ => Expr::TRUE,
        }
    }

    /// Where the caller may read a row, and all that its URL tells.
    pub(super) fn readable(&self, row: At, extent: Extent) -> Expr {
        let resource = row.resource;
        let own = self.allows(resource.access.read, row, extent);
        let shown = resource
            .address
            .members()
            .map(|field| self.shows(row, field));
        let under_readable = resource.parent().and_then(|parent| {
            let mut parents = self.rows(parent.resource, Extent::Few);
            parents.require(self.shows(parents.root, parent.children));
            // In an existing table, a row may have no parent to be under.
            if resource.mapping.managed {
                parents.select.filter.first()?;
            }
            parents.require(Expr::pairs(
                parents.root.key(),
                row.foreign_key(parent.link.1),
            ));
            Some(Expr::Exists(parents.select.into()))
        });
        Expr::all([own].into_iter().chain(shown).chain(under_readable))
    }

    /// Where the caller may read a member of a row.
    pub(super) fn shows(&self, row: At, field: &Field) -> Expr {
        let rule = row.resource.rules_of(field).and_then(|rules| rules.read);
        self.allows(rule, row, Extent::Few)
    }

    pub(super) fn sees_all(&self, resource: &'static Resource) -> bool {
        !resource.hides_rows() || self.readable(self.at(resource), Extent::Few) == Expr::TRUE
    }

    /// Whether each foreign key to it leads to a row. In an existing table one may dangle.
    fn is_always_found(&self, resource: &'static Resource) -> bool {
        resource.mapping.managed && self.sees_all(resource)
    }

    fn at(&self, resource: &'static Resource) -> At {
        let alias = self.alias();
        At { resource, alias }
    }

    fn alias(&self) -> Alias {
        Alias(self.aliases.replace(self.aliases.get() + 1))
    }
}

impl At {
    pub fn column(self, name: &'static str) -> Expr {
        Expr::column(self.resource, self.alias, name)
    }

    fn columns(self, names: impl IntoIterator<Item = &'static str>) -> Vec<Expr> {
        Vec::from_iter(names.into_iter().map(|name| self.column(name)))
    }

    pub fn key(self) -> Vec<Expr> {
        self.columns(self.resource.key())
    }

    pub fn foreign_key(self, to_one: &ToOne) -> Vec<Expr> {
        self.columns(to_one.columns())
    }

    /// The columns of the default order.
    pub fn place(self) -> Vec<Expr> {
        let order = self.resource.mapping.order;
        self.columns(order.iter().map(|column| column.name))
    }

    pub fn default_order(self) -> Vec<Ordering<Argument>> {
        self.place().into_iter().map(Ordering::rising).collect()
    }
}

impl<'s> Rows<'s> {
    pub(super) fn source(&self) -> &'s Source<'s> {
        self.source
    }

    pub fn require(&mut self, condition: Expr) {
        if condition != Expr::TRUE {
            self.select.filter.push(condition);
        }
    }

    pub fn finish(self, columns: Vec<Expr>) -> Select {
        Select {
            columns,
            ..self.select
        }
    }

    /// Keeps the rows that the caller sees in a to-many, and gives the columns of their owner.
    pub(super) fn members_of(&mut self, to_many: &ToMany) -> Vec<Expr> {
        if let Link::ForeignKey(inverse) = to_many.link {
            self.require(self.source.shows(self.root, inverse));
        }
        self.raw_members_of(to_many)
    }

    /// As [`members_of`](Self::members_of), with the links that the caller does not see.
    pub(super) fn raw_members_of(&mut self, to_many: &ToMany) -> Vec<Expr> {
        if let Link::ForeignKey(_) = to_many.link {
            return self.root.columns(to_many.pairs().owner);
        }
        let (pairs, owner, member) = self.source.pairs(to_many);
        self.select.joins.push(Join {
            table: pairs.from,
            on: Expr::pairs(self.root.key(), member),
            is_optional: false,
        });
        owner
    }

    /// The row that some to-ones lead to. All of it is `NULL` where the caller sees none.
    pub(super) fn follow(&mut self, via: Via<'_>) -> At {
        via.iter().fold(self.root, |from, &(field, to_one)| {
            let is_same = |it: &&(Alias, &ToOne, At)| it.0 == from.alias && ptr::eq(it.1, to_one);
            if let Some(known) = self.followed.iter().find(is_same) {
                return known.2;
            }
            let Rows { root, select, .. } = self.source.rows(to_one.target, Extent::Few);
            let linked = Expr::pairs(root.key(), from.foreign_key(to_one));
            let conditions = [linked, self.source.shows(from, field)];
            self.select.joins.push(Join {
                table: select.from,
                on: Expr::all(conditions.into_iter().chain(select.filter)),
                is_optional: true,
            });
            self.followed.push((from.alias, to_one, root));
            root
        })
    }

    /// Drops the rows for which [`follow`](Self::follow) finds no `target`. A database may then read
    /// the targets first, and with `leads` it has to.
    pub(super) fn join_strictly(&mut self, target: At, leads: bool) {
        let mut joins = self.select.joins.iter_mut();
        let Some(join) = joins.find(|join| join.table.1 == target.alias) else {
            return;
        };
        join.is_optional = false;
        let linked = match &mut join.on {
            Expr::And(conditions) => &mut conditions[0],
            only => only,
        };
        if let (Some(hint), Expr::Compare(key, ..)) = (self.source.dialect.no_lookup(), linked)
            && leads
        {
            **key = Expr::Formula(hint, vec![(**key).clone()]);
        }
    }

    /// A nested resource's id is its foreign key, which takes no join unless its row may be missing.
    pub(super) fn id(&mut self, via: Via<'_>) -> Vec<Expr> {
        match via.split_last() {
            Some((&(field, to_one), before)) if self.source.is_always_found(to_one.target) => {
                let from = self.follow(before);
                masked(from.foreign_key(to_one), &self.source.shows(from, field))
            }
            _ => self.follow(via).key(),
        }
    }

    /// The columns behind each parameter of a resource's URL, the outermost first.
    pub(super) fn address(&mut self, via: Via<'_>) -> Vec<Vec<Expr>> {
        let resource = via.last().map_or(self.root.resource, |it| it.1.target);
        let above = resource
            .parent()
            .map(|it| self.address(&[via, &[it.link]].concat()));
        let attribute = resource
            .address
            .attribute
            .and_then(|it| self.column(via, it));
        let own = attribute.map_or_else(|| self.id(via), |column| vec![column]);
        above.into_iter().flatten().chain([own]).collect()
    }

    /// The id of a to-many's owner, where the caller may read that to-many.
    pub(super) fn owner(&mut self, via: Via<'_>, field: &Field) -> Vec<Expr> {
        let id = self.id(via);
        self.if_shown(via, field, id)
    }

    fn if_shown(&mut self, via: Via<'_>, field: &Field, values: Vec<Expr>) -> Vec<Expr> {
        let resource = via.last().map_or(self.root.resource, |it| it.1.target);
        let shown = match resource.rules_of(field) {
            Some(_) => self.source.shows(self.follow(via), field),
            None => Expr::TRUE,
        };
        masked(values, &shown)
    }

    /// The value of a field that has a column of its own.
    pub(super) fn column(&mut self, via: Via<'_>, field: &Field) -> Option<Expr> {
        let resource = via.last().map_or(self.root.resource, |it| it.1.target);
        let name = resource.column_of(field)?;
        let row = self.follow(via);
        let value = row.column(name).only_if(self.source.shows(row, field));
        Some(match (&value, &field.kind) {
            (Expr::When(..), FieldKind::Attribute(it))
                if it.value.is_decimal() && resource.mapping.managed =>
            {
                Expr::AsDecimal(value.into())
            }
            _ => value,
        })
    }

    /// How many members the to-many of this owner has. Zero where there is no owner.
    pub(super) fn count(&self, owner: Vec<Expr>, to_many: &ToMany) -> Expr {
        let (mut links, theirs) = self.source.links(to_many);
        links.filter.push(Expr::pairs(theirs, owner));
        links.columns.push(Expr::Count);
        Expr::Subquery(links.into())
    }

    /// The columns at the end of a path, of which `through` is the part from here on.
    pub(super) fn value(&mut self, through: &[&'static Member], path: &Path) -> Vec<Expr> {
        let (mut via, field) = (to_ones(through), path.member.field);
        match (&field.kind, path.part) {
            (FieldKind::ToMany(to_many), Some(Part::TotalCount)) => {
                let owner = self.owner(&via, field);
                let is_there = match owner == self.root.key() {
                    true => Expr::TRUE,
                    false => owner[0].clone().set(),
                };
                vec![self.count(owner, to_many).only_if(is_there)]
            }
            // A URL compares as the parameters within it.
            (FieldKind::ToMany(_) | FieldKind::Href, _) => {
                let address = self.address(&via).concat();
                self.if_shown(&via, field, address)
            }
            (FieldKind::ToOne(to_one), _) => {
                via.push((field, to_one));
                match path.member.form {
                    Form::Url => self.address(&via).concat(),
                    _ => self.id(&via),
                }
            }
            _ => match self.column(&via, field) {
                Some(column) => vec![column],
                None => self.id(&via),
            },
        }
    }

    /// Whether any row can be without a value at the end of a path.
    pub(super) fn can_be_unset(&self, path: &Path) -> bool {
        let mut resource = self.root.resource;
        let mut members = path.through.iter().chain([&path.member]);
        members.any(|Member { field, .. }| {
            let is_guarded = resource.rules_of(field).is_some_and(|it| it.read.is_some());
            is_guarded
                || match &field.kind {
                    FieldKind::Attribute(attribute) => {
                        !attribute.required
                            || self
                                .source
                                .dialect
                                .may_be_unreadable(resource, attribute.column)
                    }
                    FieldKind::ToOne(to_one) => {
                        resource = to_one.target;
                        !to_one.required || !self.source.is_always_found(resource)
                    }
                    _ => false,
                }
        })
    }
}

pub(super) fn to_ones(through: &[&'static Member]) -> Vec<(&'static Field, &'static ToOne)> {
    let to_one = |member: &&'static Member| match &member.field.kind {
        FieldKind::ToOne(to_one) => Some((member.field, to_one)),
        _ => None,
    };
    through.iter().filter_map(to_one).collect()
}

fn masked(values: Vec<Expr>, shown: &Expr) -> Vec<Expr> {
    Vec::from_iter(values.into_iter().map(|it| it.only_if(shown.clone())))
}
