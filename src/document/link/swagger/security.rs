//! Security definitions.

use super::{Built, Upgrade};
use crate::document::NodeId;

const OF_FLOW: [&str; 3] = ["authorizationUrl", "tokenUrl", "scopes"];

impl Upgrade<'_, '_> {
    pub(super) fn security_scheme(&mut self, entry: NodeId) -> Built {
        let scheme = self.follow(entry)?;
        let entries = match self.text(scheme, "type").as_deref() {
            Some("basic") => {
                let http = vec![
                    self.new_text(scheme, "type", "http"),
                    self.new_text(scheme, "scheme", "basic"),
                ];
                [http, self.copy_entries(scheme, |key| key != "type")?].concat()
            }
            Some("oauth2") => {
                let kept =
                    self.copy_entries(scheme, |key| key != "flow" && !OF_FLOW.contains(&key))?;
                [kept, vec![self.flows(scheme)?]].concat()
            }
            _ => self.copy_entries(scheme, |_| true)?,
        };
        Ok(self.successor(scheme, &entries))
    }

    fn flows(&mut self, scheme: NodeId) -> Built {
        let written = self.text(scheme, "flow").unwrap_or_default();
        let name = match written.as_str() {
            "application" => "clientCredentials",
            "accessCode" => "authorizationCode",
            same => same,
        };
        let mut fields = self.copy_entries(scheme, |key| OF_FLOW.contains(&key))?;
        if self.get(scheme, "scopes").is_none() {
            fields.push(self.new_map(scheme, "scopes", &[]));
        }
        let flow = self.new_map(self.get(scheme, "flow").unwrap_or(scheme), name, &fields);
        Ok(self.new_map(scheme, "flows", &[flow]))
    }
}
