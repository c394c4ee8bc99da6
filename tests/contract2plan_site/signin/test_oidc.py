import base64
import hashlib
import json
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlsplit

import jwt
import pytest
from cryptography.hazmat.primitives.asymmetric import rsa

from review.models import User

pytestmark = pytest.mark.django_db
KEY, OTHER_KEY = (rsa.generate_private_key(65537, 2048) for _ in range(2))


class Provider(HTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Endpoints)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.key = KEY
        self.token_header = {"kid": "1"}
        self.token_claims = {}
        self.profile = {"sub": "p-7", "name": "Pat Lund", "email": "pat@example.com"}
        self.profile["groups"] = ["staff", "counsel"]
        self.asked = {}


class Endpoints(BaseHTTPRequestHandler):
    def do_GET(self):
        url = self.server.url
        key = jwt.algorithms.RSAAlgorithm.to_jwk(KEY.public_key(), as_dict=True)
        documents = {
            "/.well-known/openid-configuration": {
                "authorization_endpoint": f"{url}/authorize",
                "token_endpoint": f"{url}/token",
                "userinfo_endpoint": f"{url}/userinfo",
                "jwks_uri": f"{url}/keys",
            },
            "/keys": {"keys": [key | {"kid": "1"}]},
            "/userinfo": self.server.profile,
        }
        self.reply(200, documents[self.path])

    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        proof = base64.urlsafe_b64encode(hashlib.sha256(form["code_verifier"].encode()).digest())
        asked = self.server.asked
        if (form["client_secret"], proof.decode().rstrip("=")) != ("s3", asked["code_challenge"]):
            return self.reply(400, {"error": "invalid_grant"})
        claims = {"iss": self.server.url, "aud": "app", "sub": "p-7", "nonce": asked["nonce"]}
        claims |= {"exp": time.time() + 60, **self.server.token_claims}
        token = jwt.encode(claims, self.server.key, "RS256", self.server.token_header)
        return self.reply(200, {"id_token": token, "access_token": "a"})

    def reply(self, status, document):
        self.send_response(status)
        self.end_headers()
        self.wfile.write(json.dumps(document).encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def provider(settings):
    with Provider() as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        settings.OIDC_ISSUER = server.url
        settings.OIDC_RP_CLIENT_ID, settings.OIDC_RP_CLIENT_SECRET = "app", "s3"
        settings.OIDC_ROLES = {"counsel": "legal", "buyers": "analyst"}
        settings.AUTHENTICATION_BACKENDS = [
            *settings.AUTHENTICATION_BACKENDS,
            "contract2plan_site.signin.oidc.SingleSignOnBackend",
        ]
        yield server
        server.shutdown()


def sign_on(client, provider):
    """Return who is signed in afterwards."""
    client.logout()
    address = urlsplit(client.get("/accounts/sso/").url)
    assert address.path == "/authorize"
    provider.asked = dict(parse_qsl(address.query))
    client.get(provider.asked["redirect_uri"], {"code": "c", "state": provider.asked["state"]})
    return User.objects.filter(pk=client.session.get("_auth_user_id")).first()


def test_a_first_sign_on_makes_an_account_with_the_groups_role(client, provider):
    user = sign_on(client, provider)

    assert (user.name, user.role, user.has_usable_password()) == ("Pat Lund", "legal", False)


def test_a_later_sign_on_follows_a_change_of_group_and_address(client, provider):
    first = sign_on(client, provider)
    provider.profile |= {"groups": ["buyers"], "email": "lund@example.com"}

    second = sign_on(client, provider)

    assert (second.pk, second.role) == (first.pk, "analyst")


def test_a_person_in_no_mapped_group_is_refused(client, provider):
    provider.profile["groups"] = ["staff"]

    assert sign_on(client, provider) is None
    assert not User.objects.exists()


def test_refusals_do_not_lock_out_others(client, provider):
    provider.profile["groups"] = []
    for _ in range(6):
        sign_on(client, provider)
    provider.profile["groups"] = ["buyers"]

    assert sign_on(client, provider)


def test_a_shared_address_does_not_open_a_local_account(client, provider, admin):
    provider.profile["email"] = admin.email

    assert sign_on(client, provider).role == "legal"


def test_a_deactivated_account_stays_shut(client, provider):
    sign_on(client, provider)
    User.objects.update(is_active=False)

    assert client.get("/accounts/password/").status_code == 302
    assert sign_on(client, provider) is None


@pytest.mark.parametrize(
    "claims",
    [
        {"aud": "other"},
        {"iss": "https://other.example"},
        {"exp": 1},
        {"nonce": "x"},
        {"sub": "p-8"},
    ],
    ids=lambda claims: next(iter(claims)),
)
def test_a_token_that_is_not_for_this_sign_on_is_refused(client, provider, claims):
    provider.token_claims = claims

    assert sign_on(client, provider) is None


def test_a_provider_with_one_key_need_not_name_it(client, provider):
    provider.token_header = {}

    assert sign_on(client, provider)


def test_a_token_under_another_key_is_refused(client, provider):
    provider.key = OTHER_KEY

    assert sign_on(client, provider) is None


def test_no_reset_mail_goes_to_a_company_account(client, provider, mailoutbox):
    client.post("/accounts/reset/", {"email": sign_on(client, provider).email})

    assert mailoutbox == []


def test_local_accounts_work_while_the_provider_is_away(client, provider, analyst, password):
    provider.shutdown()
    provider.server_close()

    assert "did not answer" in client.get("/accounts/sso/", follow=True).text
    client.post("/accounts/login/", {"username": "analyst", "password": password})
    assert client.session["_auth_user_id"] == str(analyst.pk)


def test_there_is_no_single_sign_on_unless_it_is_configured(client):
    assert client.get("/accounts/sso/").status_code == 404
