"""The books behind OAuth 2.0, and an issuer of RS256 tokens for them. Needs `openssl`."""

import base64
import json
import subprocess
import time
import uuid
from dataclasses import replace
from http import HTTPStatus
from pathlib import Path
from urllib.error import HTTPError

import workloads
from dataset import USUAL
from servers import Server
from tables import beside, median, table
from workbench import Bench

CALLERS = 1_000
ISSUER = "https://id.example.com"
AUDIENCE = "https://api.example.com"
SCOPE = "books:read"


def returning(bench: Bench) -> None:
    """One book with an RS256 token on every request, beside the same read of an open API."""
    document = bench.books()
    plain = bench.served("open", document)
    flow = {"tokenUrl": f"{ISSUER}/token", "scopes": {SCOPE: "Read the catalogue"}}
    document["components"]["securitySchemes"] = {"token": {"type": "oauth2", "flows": {"clientCredentials": flow}}}
    guarded = bench.served("oauth", document | {"security": [{"token": [SCOPE]}]})
    with bench.folder() as folder, bench.loaded(plain, USUAL.file_in(bench.work)) as url:
        issuer, item = Issuer(folder), workloads.of(USUAL)[0]
        with_token = replace(item.service, tokens=issuer.callers())
        with guarded.start(url, *issuer.flags) as checking, plain.start(url) as trusting:
            require_refusal(checking)
            ours, without = bench.pace.rates((checking, with_token), (trusting, item.service))
    row = [item.name, median(ours), *beside(ours, without)]
    table(f"Requests a second from {CALLERS:,} returning callers", ["Request", "Token", "None", "Ratio"], [row])


def require_refusal(server: Server) -> None:
    try:
        server.get("/v1/books")
    except HTTPError as error:
        if error.code == HTTPStatus.UNAUTHORIZED:
            return
    raise SystemExit(f"{server.name} does not ask for a token")


def encoded(data: bytes) -> str:
    return base64.urlsafe_b64encode(data).rstrip(b"=").decode()


class Issuer:
    """A fresh RSA key, and the flags with which a service trusts it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.key, jwks = folder / "issuer.pem", folder / "jwks.json"
        self.key.write_bytes(subprocess.run(["openssl", "genrsa", "2048"], check=True, capture_output=True).stdout)
        modulus = subprocess.check_output(["openssl", "rsa", "-in", self.key, "-noout", "-modulus"], text=True)
        public = {"kty": "RSA", "kid": "1", "e": "AQAB", "n": encoded(bytes.fromhex(modulus.partition("=")[2]))}
        jwks.write_text(json.dumps({"keys": [public]}))
        self.flags = [f"--jwks={jwks}", f"--issuer={ISSUER}", f"--audience={AUDIENCE}"]

    def token(self) -> str:
        """That of a new caller, with the claims that RFC 9068 asks for."""
        now, header = int(time.time()), {"alg": "RS256", "typ": "at+jwt", "kid": "1"}
        names = {name: str(uuid.uuid4()) for name in ("sub", "client_id", "jti")}
        claims = {"iss": ISSUER, "aud": AUDIENCE, "iat": now, "exp": now + 3600, "scope": SCOPE, **names}
        message = ".".join(encoded(json.dumps(part, separators=(",", ":")).encode()) for part in (header, claims))
        signature = subprocess.check_output(["openssl", "dgst", "-sha256", "-sign", self.key], input=message.encode())
        return f"{message}.{encoded(signature)}"

    def callers(self) -> Path:
        """A file with the token of each caller on a line."""
        file = self.folder / "tokens.txt"
        file.write_text("".join(f"{self.token()}\n" for _ in range(CALLERS)))
        return file
