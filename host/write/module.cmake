target_include_directories(forewatch_core SYSTEM PUBLIC ${HDF5_C_INCLUDE_DIRS})
target_link_libraries(forewatch_core PUBLIC ${HDF5_C_HL_LIBRARIES} ${HDF5_C_LIBRARIES})

# Embeds the HTML and the script of one kind of page. The script is joined from the files that all
# pages share, then the named ones, then the one that starts the page.
function(forewatch_embed_page kind)
  set(page host/write/report/page)
  string(TOUPPER "REPORT_${kind}" symbol)
  set(scripts format palette svg axes legend figure intervals ${ARGN} ${kind})
  list(TRANSFORM scripts REPLACE ".+" "${page}/script/\\0.js")
  forewatch_embed(forewatch_core ${symbol}_SCRIPT ${scripts})
  forewatch_embed(forewatch_core ${symbol}_HTML
                  ${page}/head.html ${page}/${kind}.html ${page}/foot.html)
endfunction()

forewatch_embed(forewatch_core REPORT_STYLE host/write/report/page/style.css)
forewatch_embed_page(run geometry risk team viewport map map_names map_team player timeline
                         histogram policy stress)
forewatch_embed_page(study panel multiples calibration)
forewatch_embed_page(comparison)
