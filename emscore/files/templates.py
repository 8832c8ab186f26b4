"""A small file of each kind, to fill in. Together they describe one made-up town."""

_TEMPLATES = {
    "zones": """id,name,demand,district,lat,lon
001,Old Town,5200,Centre,48.150,17.110
002,Riverside,3100,Centre,48.135,17.130
003,Hilltop,1800,North,48.185,17.085
""",
    "calls": """call_id,call_type,priority,received,dispatched,en_route,on_scene,left_scene,\
at_hospital,available,lat,lon
1,Medical,1,2024-03-04 08:12:05,08:13:20,08:14:02,08:20:41,08:39:10,08:51:30,09:18:00,48.151,17.108
2,Medical,2,2024-03-04 13:40:10,13:42:00,13:43:15,13:52:30,,,14:15:45,48.137,17.128
3,Traffic,1,2024-03-04 23:55:00,23:56:10,23:57:00,00:04:20,00:25:00,00:38:10,01:05:00,48.183,17.088
3,Traffic,1,2024-03-04 23:55:00,23:58:30,23:59:10,00:09:45,,,00:30:00,48.183,17.088
""",
    "stations": """id,name,vehicles,lat,lon
A,Main Street,2,48.148,17.115
""",
    "today": """unit,site,kind,days,from,to
Ambulance 1,A,ambulance,,,
Ambulance 2,A,ambulance,mon-fri,08:00,20:00
Ambulance 2,A,ambulance,sat,18:00,06:00
""",
    "kinds": """kind,speed_factor,transports,priorities,hourly_cost
ambulance,1,yes,all,120
car,1.2,no,top,60
""",
    "posts": """free,site,vehicles
1,A,1
2,A,1
2,B,1
""",
    "survival": """minutes,survival
0,0.3
5,0.12
10,0.04
20,0
""",
    "sites": """id,name,required,forbidden,max_vehicles,lat,lon
A,Main Street,yes,no,3,48.148,17.115
B,North Depot,no,no,,48.180,17.090
""",
    "hospitals": """id,name,lat,lon
H1,General Hospital,48.160,17.100
""",
    "roads": """highway,posted_kmh,oneway,wkt
primary,50,no,"LINESTRING (17.130 48.135, 17.115 48.148, 17.110 48.150)"
secondary,,no,"LINESTRING (17.110 48.150, 17.100 48.160, 17.090 48.180, 17.085 48.185)"
""",
    "boundary": """name,wkt
Town,"POLYGON ((17.07 48.12, 17.15 48.12, 17.15 48.20, 17.07 48.20, 17.07 48.12))"
""",
    "matrix": """zone,A,B
001,1.5,7
002,4,10.5
003,8,2
""",
    "far_matrix": """zone,A,B
001,3,9
002,6.5,12
003,11,4
""",
}


def template_bytes(purpose: str) -> bytes:
    """CSV with a byte-order mark, so that Excel keeps the accents that are typed into it."""
    return _TEMPLATES[purpose].replace("\n", "\r\n").encode("utf-8-sig")
