"""Accounts and the gate policy."""

from django import forms
from django.contrib.auth.password_validation import validate_password

from contracts.domain.questions import GatePolicy, QuestionKind
from contracts.forms.fields import ChecklistField, Data, Form
from review.labels import QUESTION_KINDS
from review.models import User, UserRole


class _PersonForm(Form):
    name = forms.CharField(
        label="Full name", max_length=150, help_text="It stands beside each answer."
    )
    email = forms.EmailField(required=False, max_length=254, help_text="For assigned questions.")
    role = forms.ChoiceField(choices=UserRole.choices)


class UserForm(_PersonForm):
    is_active = forms.BooleanField(label="May sign in", required=False)


class NewUserForm(_PersonForm):
    field_order = ["username"]

    username = forms.CharField(max_length=150, validators=[User.username_validator])
    password = forms.CharField(
        label="First password",
        required=False,
        strip=False,
        max_length=1000,
        widget=forms.PasswordInput(attrs={"autocomplete": "new-password"}),
        help_text="At least 12 characters. Leave it blank for someone who uses single sign-on.",
    )

    def clean_username(self) -> str:
        username: str = User.normalize_username(self.cleaned_data["username"])
        if User.objects.filter(username__iexact=username).exists():
            raise forms.ValidationError("Someone already has this username.")
        return username

    def clean_password(self) -> str | None:
        password: str = self.cleaned_data["password"]
        if password:
            validate_password(password, User(username=self.cleaned_data.get("username", "")))
        return password or None


class PolicyForm(Form):
    least_confidence = forms.IntegerField(
        label="Least confidence, in percent",
        min_value=0,
        max_value=100,
        help_text="A term that is read with less confidence becomes a question.",
    )
    repair_rounds = forms.IntegerField(
        min_value=0,
        max_value=5,
        help_text="How often a doubted term is searched for again before a person is asked.",
    )
    confirm_merges = forms.BooleanField(
        label="Stop the plan whenever tied terms are merged",
        required=False,
        help_text="Otherwise the plan takes the strictest value, and the question is advisory.",
    )
    legal_kinds = ChecklistField(
        label="Questions that go to legal reviewers",
        required=False,
        choices=QUESTION_KINDS,
        help_text="Analysts get the rest.",
    )
    reason = forms.CharField(label="Reason for the change", max_length=2000)

    def __init__(self, policy: GatePolicy, data: Data = None) -> None:
        initial = {name: getattr(policy, name, "") for name in self.base_fields}
        super().__init__(
            data, initial=initial | {"least_confidence": round(100 * policy.least_confidence)}
        )

    def policy(self) -> GatePolicy:
        given, before = self.cleaned_data, self.initial["legal_kinds"]
        kinds = dict.fromkeys([*before, *QuestionKind])  # a new order would count as a change
        return GatePolicy(
            least_confidence=given["least_confidence"] / 100,
            repair_rounds=given["repair_rounds"],
            confirm_merges=given["confirm_merges"],
            legal_kinds=tuple(kind for kind in kinds if kind in given["legal_kinds"]),
        )
