# Writes SOURCE/page.html to OUTPUT as the C array page_template, with each line "@include FILE"
# replaced by that file. The scripts are modules. One page can hold only one, so they are joined
# without their imports, in an order in which each comes after those that it imports.
file(READ ${SOURCE}/page.html page)
string(REGEX MATCHALL "@include [a-z.]+" includes "${page}")
foreach(include IN LISTS includes)
  string(REPLACE "@include " "" name "${include}")
  file(READ ${SOURCE}/${name} text)
  string(REGEX REPLACE "\nimport [^;]*;" "" text "${text}")
  string(REPLACE "\nexport " "\n" text "${text}")
  string(REPLACE "${include}\n" "${text}" page "${page}")
endforeach()
string(HEX "${page}" bytes)
string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
file(WRITE ${OUTPUT} "const unsigned char page_template[] = {${bytes}0};\n")
