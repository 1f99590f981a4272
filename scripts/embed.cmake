# Writes SOURCE/page.html to OUTPUT as the C array page_template, with each line "@include FILE"
# replaced by that file.
file(READ ${SOURCE}/page.html page)
string(REGEX MATCHALL "@include [a-z.]+" includes "${page}")
foreach(include IN LISTS includes)
  string(REPLACE "@include " "" name "${include}")
  file(READ ${SOURCE}/${name} text)
  string(REPLACE "${include}\n" "${text}" page "${page}")
endforeach()
string(HEX "${page}" bytes)
string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
file(WRITE ${OUTPUT} "const unsigned char page_template[] = {${bytes}0};\n")
