"""Larkfield Air Systems, an invented maker of air purifiers, with its suppliers' paperwork."""

from contract2plan_site.demo.building import build_case, build_upload

__all__ = ["build_case", "build_upload"]
