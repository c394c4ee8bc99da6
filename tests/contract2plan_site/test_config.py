import pytest

from contract2plan_site import backing
from contract2plan_site.config import load_config
from contract2plan_site.datadir import DataDir
from contracts.domain.errors import BadInputError
from tests.support.servers import MANAGE, run


@pytest.mark.parametrize(
    ("name", "value", "mend"),
    [
        ("CONTRACT2PLAN_TIME_LIMIT", "soon", "a number of seconds"),
        ("CONTRACT2PLAN_TIME_LIMIT", "nan", "a number of seconds"),
        ("CONTRACT2PLAN_URL", "plan.example.com", "https://plan.example.com"),
        ("CONTRACT2PLAN_URL", "https://example.com/plan", "https://plan.example.com"),
        ("CONTRACT2PLAN_SECRET_KEY", "hunter2", "50 or more"),
        ("CONTRACT2PLAN_OIDC_ROLES", "buyers=boss", "buyers=analyst"),
        ("CONTRACT2PLAN_MAIL_URL", "mail.example.com", "smtp+tls://"),
        ("DATABASE_URL", "sqlite:///plans.db", "postgresql://"),
        ("REDIS_URL", "localhost:6379", "redis://"),
    ],
)
def test_a_bad_setting_is_named_with_its_mend(name, value, mend):
    with pytest.raises(BadInputError) as refusal:
        load_config({name: value})

    assert name in str(refusal.value)
    assert mend in str(refusal.value)


def test_a_secret_is_never_echoed():
    with pytest.raises(BadInputError) as refusal:
        load_config({"DATABASE_URL": "mysql://me:hunter2@localhost/plans"})

    assert "hunter2" not in str(refusal.value)


def test_half_of_single_sign_on_is_refused():
    with pytest.raises(BadInputError, match="CONTRACT2PLAN_OIDC_CLIENT_SECRET"):
        load_config({"CONTRACT2PLAN_OIDC_ISSUER": "https://id.example.com"})


def test_a_blank_variable_is_unset():
    assert load_config({"DATABASE_URL": "", "REDIS_URL": ""}).uses_embedded_servers


def test_a_database_address_keeps_its_options(tmp_path):
    config = load_config({"DATABASE_URL": "postgresql://me:p%40ss@localhost/plans?sslmode=require"})

    database = backing.database(config, DataDir(tmp_path))

    assert (database["NAME"], database["PASSWORD"]) == ("plans", "p@ss")
    assert database["OPTIONS"]["sslmode"] == "require"


def test_a_mail_address_gives_host_login_and_tls():
    mail = backing.mail(load_config({"CONTRACT2PLAN_MAIL_URL": "smtp+tls://me:p%40ss@localhost"}))

    assert (mail["EMAIL_HOST"], mail["EMAIL_PORT"]) == ("localhost", 587)
    assert (mail["EMAIL_HOST_PASSWORD"], mail["EMAIL_USE_TLS"]) == ("p@ss", True)


def test_an_https_address_passes_djangos_deployment_checks():
    env = {"CONTRACT2PLAN_URL": "https://plan.example.com"}

    done = run("check", "--deploy", "--fail-level=WARNING", command=MANAGE, env=env)

    assert done.returncode == 0, done.stderr


def test_the_models_need_no_further_migration():
    done = run("makemigrations", "--check", "--dry-run", command=MANAGE)

    assert done.returncode == 0, done.stdout
