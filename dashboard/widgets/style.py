"""Spacing that the theme cannot set: the map and Solve must fit a laptop's screen."""

import streamlit as st

from emscore.render.figures.typeset import TABLE_CSS
from emscore.render.web.packing import asset

_CSS = """
[data-testid="stMainBlockContainer"] { padding: 3.2rem 1.5rem 2rem; }
[data-testid="stMainBlockContainer"] > [data-testid="stVerticalBlock"] { gap: 0.5rem; }
[data-testid="stBottomBlockContainer"] {
  padding: 0.6rem 1.5rem; border-top: 1px solid var(--ems-rule);
}
[data-testid="stHeader"] { height: 3rem; min-height: 3rem; }
[data-testid="stSidebarHeader"] { height: 1.2rem; margin: 0; }
[data-testid="stSidebar"]:not(:has([data-testid="stElementContainer"])) { display: none; }
[data-testid="stSidebarUserContent"] { padding-bottom: 0; }
[data-testid="stSidebar"] [data-testid="stVerticalBlock"] { gap: 0.45rem; }
[data-testid="stMetricValue"] { font-size: 1.55rem; font-weight: 600; line-height: 1.15; }
[data-testid="stMetric"] > div { padding: 0.45rem 0.7rem; }
[data-testid="stAlertContainer"] { padding: 0.55rem 0.9rem; }
[data-testid="stLayoutWrapper"]:has(> .st-key-solve) { position: sticky; bottom: 0; z-index: 9; }
[data-testid="stLayoutWrapper"]:has(> .st-key-unseen) { display: none; }
.st-key-canvas iframe { min-height: calc(100vh - 315px); }
[data-testid="stLayoutWrapper"]:has(> .st-key-judging) { display: none; }
.st-key-figures [data-testid="stMetric"] > div { overflow: hidden; }
/* A figure never shrinks past reading: the row wraps instead. */
.st-key-figures [data-testid="stColumn"] { flex: 1 1 8.85rem; min-width: 8.85rem; }
.st-key-figures [data-testid="stColumn"]:last-child { flex: 3.6 1 13rem; }
.st-key-figures [data-testid="stColumn"]:has(.st-key-worst_route) { flex: 1 0 12.6rem; }
.st-key-tools { gap: 0.5rem; }
/* Streamlit's own shades are too faint to read. */
[data-testid="stCaptionContainer"] { opacity: 1; color: var(--ems-muted); }
[data-testid="stButtonGroup"] :is([aria-checked="true"], [aria-pressed="true"]) *,
[role="tab"][aria-selected="true"] *, [data-testid="stSliderThumbValue"] * {
  color: var(--ems-link);
}
.st-key-map_row > :first-child { flex: 1 1 380px; }
.st-key-verdict { max-height: 92px; overflow-y: auto; padding-left: 0.3rem; }
:is(.st-key-verdict, .st-key-advice, .st-key-sources) p { font-size: 0.85rem; line-height: 1.3; }
.st-key-added p { font-size: 0.85rem; line-height: 1.3; }
:is(.st-key-verdict, .st-key-sources) [data-testid$="Container"] { margin-bottom: 0; }
.st-key-verdict p { margin-bottom: 0.2rem; }
.st-key-sources p { margin-bottom: 0; }
.st-key-operations label { min-height: 0; }
.st-key-fleet > :first-child { flex: 0 0 5.4rem; }
.st-key-fleet { gap: 0.5rem; }
[data-testid="stSidebar"] [data-testid="stCaptionContainer"] p { line-height: 1.25; }
[data-testid="stSidebar"] summary { padding-block: 0.2rem; min-height: 0; }
.st-key-what_if_canvas iframe { min-height: calc(100vh - 300px); }
:has(> .st-key-what_if_side), .st-key-what_if_side { min-height: calc(100vh - 245px); }
.st-key-linked_maps :is(.stElementContainer, iframe) { min-height: calc(100vh - 410px); }
.st-key-report_preview :is(.stElementContainer, iframe) { min-height: calc(100vh - 130px); }
[class*="st-key-rows_"] .stHtml { overflow-x: auto; white-space: nowrap; }
[class*="st-key-rows_"] .ems-table :is(td, th) { padding: 0.1rem 0.6rem; font-size: 0.8rem; }
[class*="st-key-drop-"] section { min-height: 4.5rem; border: 2px dashed #8894a4; }
.st-key-files [data-testid="stMarkdownContainer"] { margin-bottom: 0; }
.heat-map { width: 100%; table-layout: fixed; border-spacing: 1px; border-collapse: separate; }
.heat-map :is(td, th) { padding: 0.25rem 0; font-size: 0.75rem; text-align: center; }
.st-key-what_if_card td:not(:last-child) { white-space: nowrap; }
.st-key-solve { padding: 0.6rem 0 0.8rem; background: var(--ems-panel); }
.st-key-world_said p { white-space: nowrap; overflow: hidden; text-overflow: ellipsis; }
.st-key-heading [data-testid="stPopoverButton"] { min-height: 1.8rem; padding-block: 0; }
.st-key-heading { row-gap: 0.1rem; }
.st-key-heading h3 { padding: 0; font-size: 1.25rem; }
.st-key-heading :is([data-testid="stMarkdownContainer"], p) { margin-bottom: 0; }
"""


def apply_style() -> None:
    st.html(f"<style>{asset('theme.css')}{TABLE_CSS}{_CSS}</style>")
