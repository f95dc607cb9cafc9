Creator "yFiles"
# Three rooms
graph [
  directed 1
  node [ id 0 label "S&uuml;dtor &#38; &#x20ac;" Longitude 4.5 Latitude 52 ]
  node [ id 1 label "Hall" graphics [ x 3.0 y 4.0 ] ]
  node [ id 2 pos 1 pos 2 ]
  edge [ source 0 target 1 length 2.5 ]
  edge [ source 1 target 2 length 4 ]
]
