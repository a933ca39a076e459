calls_lee <- quote(list(lee = list(x, y, listw, 20), lee.test = list(x, y, listw), lee.mc = list(x, y, listw, 9)))
