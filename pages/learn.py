import streamlit as st

from vlmc_app.views.learn.course import STYLE, pick_lesson, show_lesson, ways_on

st.html(STYLE)
lesson, part = pick_lesson()
show_lesson(lesson, part)
ways_on(lesson, part)
