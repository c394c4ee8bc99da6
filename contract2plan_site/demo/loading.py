"""The demo enters as any case does: it is imported, read by the workers, and a run is started."""

from contract2plan_site.datadir import DataDir
from contract2plan_site.demo.building import build_case, build_upload
from contract2plan_site.signin.accounts import first_password
from contracts.events import changing
from contracts.models import Document
from planning.models import TableRow
from review.models import User, UserRole
from review.services import create_user, import_case, start_run

LOGINS = {
    UserRole.ANALYST: "Noor Castellanos",
    UserRole.LEGAL: "Edmund Achterberg",
    UserRole.ADMIN: "Yuki Brandvold",
}


def load_demo(data: DataDir) -> list[str]:
    """Add whatever of the demo is missing, and return the lines that tell of it."""
    folder = data.root / "demo"
    with changing():
        logins = [_login(data, role) for role in LOGINS]
        if not (Document.objects.exists() or TableRow.objects.exists()):
            import_case(folder=build_case(folder / "case"), actor=None)
            start_run(actor=None)
            build_upload(folder)
    uploads = [f"A document to upload: {path}" for path in folder.glob("*.pdf")]
    kept = ["This installation holds other data, so the demo's was not added."]
    return ["  Username  Password", *logins, "", *(uploads or kept)]


def _login(data: DataDir, role: UserRole) -> str:
    username, password = role.value, first_password(data, role.value)
    user = User.objects.filter(username=username).first()
    if user is None:
        create_user(actor=None, username=username, name=LOGINS[role], role=role, password=password)
    elif not user.check_password(password):
        password = "(changed since the first start)"
    return f"  {username:<8}  {password}"
